"""Mark-recapture in strata of time and place."""
