"""Proposing a ``Layout``. Each rule is a function with a name, and what none of them knows is left open.

``finding`` gives the rectangles; ``columns``, ``headings`` and ``titles`` their labels; ``measures`` the roles of their
figures. ``guess`` puts these together. ``wishes`` applies a command's flags, and ``refitting`` last year's layout.
"""
