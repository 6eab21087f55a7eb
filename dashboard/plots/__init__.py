"""Result → figure, for the app and the report.

Plots are drawn with HoloViews. The two that change many times a second are plain Bokeh figures whose data are
replaced in place, which takes a hundredth of the time of a redraw.
"""
