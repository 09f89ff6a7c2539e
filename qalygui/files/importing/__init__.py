"""Tables from files as their publishers lay them out.

    pages ──guessing──▶ Layout ──reader──▶ a long DataFrame ──a Kind──▶ deaths, a life table, norms, costs …

The user can change any part of a ``Layout``, and the reader follows it without guessing. ``importing`` has the steps.
"""
