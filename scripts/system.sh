# Helpers for the set-up scripts.

say() { echo "langevin-lab: $*" >&2; }
fail() { say "$*"; exit 1; }
has() { command -v "$1" >/dev/null; }

# within SECONDS COMMAND…
within() {
  if has timeout; then timeout "$@"; else "${@:2}"; fi >&2
}

# Installs those of the given Debian packages that are missing; only root may.
apt_install() {
  local package missing=()
  for package; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  [[ $(id -u) == 0 ]] && has apt-get ||
    fail "Some packages are missing. Install them with: sudo apt-get install --no-install-recommends ${missing[*]}"
  say "installing ${missing[*]}"
  apt-get update -qq >&2
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}
