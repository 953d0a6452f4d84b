- id: xqtype
  name: xqtype
  description: Check XQuery files for errors
  entry: xqtype check --force-exclude
  language: python
  files: (?i)\.(xq|xql|xqm|xqy|xquery|xqu|xqs)$
  require_serial: true
