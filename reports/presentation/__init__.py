"""What the tables, pages, pictures and exports share: figures as text, colours and templates."""
