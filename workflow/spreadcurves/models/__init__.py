"""One module a model: it turns arrays of counts into draws, and draws into simulated paths."""
