"""Juveniles, broods, spawner-recruit curves and forecasts."""
