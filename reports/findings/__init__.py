"""What the stored cells say, once they are merged and checked again. All that is rendered starts here."""
