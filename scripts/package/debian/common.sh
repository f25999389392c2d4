ROOT=${DPKG_ROOT-}
CONFIG=/etc/supervisor/supervisord.conf
DEFAULT_CONFIG=/usr/lib/supervisord-ts/debian/supervisord.conf
# Tells postrm that prerm stopped a daemon.
WAS_ACTIVE=/run/supervisord-ts.was-active
# Says that the config came with this package or with Debian's, and so goes with a purge.
OWNS_CONFIG=$ROOT/var/lib/supervisord-ts/owns-config

# The administrator's own unit of our name, such as for the archive, is not ours to start, stop or disable.
has_local_unit() { [ -f "$ROOT/etc/systemd/system/supervisord.service" ]; }

has_systemd() { [ -z "$ROOT" ] && [ -d /run/systemd/system ]; }

# Whether Debian's supervisor is there, as opposed to only its configuration.
has_supervisor() {
  case $(dpkg-query -W -f '${db:Status-Status}' supervisor 2>/dev/null) in
  '' | not-installed | config-files) return 1 ;;
  esac
}

supervisor_owns_config() { dpkg-query -W -f '${Conffiles}' supervisor 2>/dev/null | grep -q "^ $CONFIG "; }

# divert --add|--remove: the files that both packages have.
divert() {
  for name in supervisord supervisorctl echo_supervisord_conf pidproxy; do
    for pair in "/usr/bin/$name:/usr/bin/$name.distrib" \
      "/usr/share/man/man1/$name.1.gz:/usr/share/man/man1/$name.distrib.1.gz"; do
      dpkg-divert --quiet --package supervisord-ts --rename --divert "${pair#*:}" "$1" "${pair%:*}"
    done
  done
  # The config stays where it is. Diverted, it is neither asked about when supervisor comes nor deleted when it goes.
  dpkg-divert --quiet --package supervisord-ts --no-rename --divert "$CONFIG.distrib" "$1" "$CONFIG"
}
