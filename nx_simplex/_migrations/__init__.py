"""Opens what earlier releases stored. No other package knows of their formats.

NetworkX imports `pickles` along with this plugin, so nothing is imported here.
"""
