"""Shows states and insights as text, HTML and widgets."""
