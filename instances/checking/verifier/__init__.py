"""Replays a certificate in integers and fractions. docs/certificate-format.md gives the format."""
