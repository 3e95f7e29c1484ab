"""Questions put to a panel: their samples, results, presets, screens and sweeps."""
