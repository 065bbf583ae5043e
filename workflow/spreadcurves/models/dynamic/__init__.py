"""`dynamic`: new cases follow a growth rate that drifts, with its damping and volatility pooled across regions."""
