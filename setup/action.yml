name: Set up Bumpline
description: Puts bumpline on the path, and updatecli as another name for it. A drop-in for updatecli/updatecli-action.
inputs:
  version:
    description: The version of Updatecli that the workflow asks for. One newer than Bumpline matches gets a warning.
  version-file:
    description: A file that holds that version, such as .updatecli-version or .tool-versions.
runs:
  using: node24
  # Built by the release workflow, so absent from main.
  main: ../dist/setup/index.js
branding:
  icon: tag
  color: blue
