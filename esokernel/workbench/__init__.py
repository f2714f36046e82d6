"""A cell from text to reply. It has no sockets or threads: a host carries its messages."""
