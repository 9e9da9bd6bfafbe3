"""XML and TEI as input: the text is tagged, and the markup is kept for the writer."""
