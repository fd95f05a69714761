"""What both front ends call: record something, get it judged, list what is open."""
