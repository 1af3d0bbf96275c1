"""What the subcommands share: groups of flags, errors and printing."""
