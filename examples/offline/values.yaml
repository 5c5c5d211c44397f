# Only the tag's own bytes change.
image:
  repository: example/web

  tag:   '1.9.4'   # odd spacing, quotes and this comment all stay
