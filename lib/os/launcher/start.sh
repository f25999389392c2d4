# The shell part of the scripts in bin/, which set $script to their real path. One npm package serves every machine,
# so its commands cannot be the launcher itself.
package=${script%/bin/*}
launcher=$package/build/launcher
[ -x "$launcher" ] || launcher=$package/prebuilds/launcher-$(PATH=$PATH:/usr/bin:/bin uname -m)
[ -x "$launcher" ] || exec node -- "$0" "$@"
# Last, so that it also undoes the assignments above.
if [ -r /proc/self/environ ]; then { eval "$("$launcher" --shell-changes)"; } </proc/self/environ; fi
exec "$launcher" -- "$0" "$@"
