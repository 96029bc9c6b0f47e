"""What the browser paints: pictures, their scenes and rasters, the palette and the Bokeh plots."""
