- id: vereport-verify
  name: The sample-size appendix is intact and up to date
  description: Runs vereport verify. Give the report's folder, and --study with its file, as args.
  entry: vereport verify
  language: python
  pass_filenames: false
  always_run: true
