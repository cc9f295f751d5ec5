"""What happens on the map canvas: picking and dragging a site, and keeping the map in step."""
