"""What the shape of a table leaves in doubt, asked with the total that each answer gives."""
