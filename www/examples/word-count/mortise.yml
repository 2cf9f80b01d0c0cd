id: word-count
name: Word count
version: 1.0.0
description: Counts the words of the open file, and shows the most frequent.
permissions:
  - fileManager.getCurrentFile
  - fileManager.readFile
  - on:fileManager.*
  - theme.currentTheme
  - on:theme.themeChanged
