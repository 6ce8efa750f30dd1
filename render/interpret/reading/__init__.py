"""From MEI to the written piece: what the page says, before any repeat is taken."""
