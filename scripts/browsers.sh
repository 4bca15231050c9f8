# Installs the browsers that the tests drive, under the names that this distribution has for them.
# It needs scripts/system.sh.

# Ubuntu's browser packages are launchers, which are on PATH even where their snap is not installed.
starts() { within 60 "$1" --version >/dev/null 2>&1; }

has_chromium() {
  { [[ -n ${CHROME:-} ]] || starts chromium || starts chromium-browser || starts google-chrome; } && starts chromedriver
}

has_firefox() { starts firefox-esr || starts firefox; }

install_chromium() {
  has_chromium && return
  local by_hand="The tests need Chromium or Chrome (on PATH, or named by CHROME) and a chromedriver of the same version."
  has apt-get || fail "$by_hand"
  if [[ $(distribution) == ubuntu ]]; then
    has snap || fail "$by_hand Ubuntu has Chromium only as a snap, and this system has no snapd."
    apt_install chromium-browser chromium-chromedriver
    has_chromium || fail "Chromium does not start. Install its snap with: sudo snap install chromium"
  elif apt_offers chromium-driver || [[ $(distribution) == debian ]]; then
    apt_install chromium chromium-driver
  else
    fail "$by_hand"
  fi
}

# install_other_browsers PACKAGE…: Firefox, WebKit with a display to run on, and these packages too.
install_other_browsers() {
  local packages=(xvfb xauth)
  if ! has WebKitWebDriver; then
    # Ubuntu 26.04 has the first name, and earlier releases the second.
    if apt_offers webkitgtk-webdriver; then packages+=(webkitgtk-webdriver); else packages+=(webkit2gtk-driver); fi
  fi
  if ! has_firefox; then
    if [[ $(distribution) == debian ]] || apt_offers firefox-esr; then packages+=(firefox-esr); else packages+=(firefox); fi
  fi
  apt_install "${packages[@]}" "$@"
  has_firefox || fail "Firefox does not start. Run \`sudo snap install firefox\`, or put Mozilla's own build on PATH."
}
