"""HTML: one parser, which serves web pages, e-books and the markup within Markdown."""
