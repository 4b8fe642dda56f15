"""SIP calls, through baresip."""
