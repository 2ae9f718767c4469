- id: doric-gen
  name: doric-gen
  description: Stops a commit whose generated modules do not match its schemas.
  entry: doric-gen --check --staged
  language: node
  language_version: system
  # It reads git's index itself, and must also run on a commit that only deletes a schema.
  pass_filenames: false
  always_run: true

- id: doric-gen-installed
  name: doric-gen
  description: The same check, by the doric-gen in the project's own node_modules.
  entry: npx --no -- doric-gen --check --staged
  language: system
  pass_filenames: false
  always_run: true
