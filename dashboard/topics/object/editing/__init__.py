"""The tree editor: a grid in the browser, the commands that it sends, and its dialogs."""
