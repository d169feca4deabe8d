# Functions for the scripts that use the packages from outside. They expect the checkout's path in $root.

fail() {
  echo "$1" >&2
  exit 1
}

# Copies a page of the manual, with the given version in its references to our packages.
with_version() {
  local released
  released=$(sed -n 's:.*<Version>\(.*\)</Version>.*:\1:p' "$root/src/Directory.Build.props")
  sed "s/Version=\"$released\"/Version=\"$1\"/"
}
