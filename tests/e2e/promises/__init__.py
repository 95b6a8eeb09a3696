"""What each release promised. A promise is a line of text, so a later version keeps them if it shows them all."""
