"""The building as read: elements, materials and bars."""
