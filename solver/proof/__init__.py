"""A search that keeps its reasons, and the certificate that is written from them."""
