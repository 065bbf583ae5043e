"""From config files to complete, checked studies."""
