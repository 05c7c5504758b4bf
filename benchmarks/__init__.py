"""The measurements behind the book's performance page."""
