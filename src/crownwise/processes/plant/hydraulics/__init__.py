"""Water in plants: one network from the soil to the leaves, and the stomata that answer to it.

A suction here is a water potential with its sign turned, in MPa. Flows are in kg s-1 for one plant.
"""
