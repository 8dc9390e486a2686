"""Replays a certificate in integers and fractions. docs/certificates.md gives the format and the proofs."""
