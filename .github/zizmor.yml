rules:
  # The actions are GitHub's own and PyO3's, taken by their major versions.
  unpinned-uses:
    config:
      policies:
        "*": ref-pin
