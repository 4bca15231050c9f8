# Helpers for the set-up scripts.

say() { echo "langevin-lab: $*" >&2; }
fail() { say "$*"; exit 1; }
has() { command -v "$1" >/dev/null; }

# within SECONDS COMMAND…
within() {
  if has timeout; then timeout "$@"; else "${@:2}"; fi >&2
}

# Such as debian or ubuntu.
distribution() { sed -n 's/^ID=//p' /etc/os-release 2>/dev/null | tr -d '"'; }

# Whether apt can install a package of exactly this name. A fresh container has no lists until root fetches them.
apt_offers() {
  if [[ $(id -u) == 0 ]] && ! compgen -G '/var/lib/apt/lists/*Packages*' >/dev/null; then apt-get update -qq >&2; fi
  [[ $(LC_ALL=C apt-cache policy "$1" 2>/dev/null) == *Candidate:\ [0-9]* ]]
}

# Installs those of the given packages that are missing; only root may.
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
