"""From a long table to deaths: ``whole`` keeps every set, and ``country`` adds the chosen ones up.

A figure is dropped, added up or reinterpreted only where the file's words and its arithmetic agree. Else it is asked.
"""
