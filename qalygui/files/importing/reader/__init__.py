"""The one reader. It follows a ``Layout`` and never guesses: a level means what the layout says, or what it says."""
