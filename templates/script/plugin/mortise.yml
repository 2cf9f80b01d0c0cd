# yaml-language-server: $schema=../node_modules/mortise-engine/pkg/mortise.schema.json
id: 'my-plugin'
version: 0.1.0
description: Counts the words of the open file.
permissions:
  - fileManager.getCurrentFile
  - fileManager.readFile
  - settings.get
contributes:
  commands:
    - command: count
      title: Count words
  configuration:
    properties:
      minLength:
        type: integer
        minimum: 1
        default: 1
        description: The shortest word that counts.
