"""From a layer of lines to the streets of an instance, and the distances along them."""
