"""The `vda5050` driver: the agent as master control of one vehicle, over MQTT."""
