# What .ci/run and .ci/package share: system packages and other targets. Source it from the root.
arm=aarch64-unknown-linux-gnu
windows=x86_64-pc-windows-gnu
wasm=wasm32-unknown-unknown

need() {
  local missing=() sudo= package
  for package; do
    dpkg -s "$package" >/dev/null 2>&1 || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || sudo=sudo
  $sudo apt-get update -qq
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

start_wine() {
  export WINEPREFIX=$PWD/target/ci/wine WINEDEBUG=-all WINEDLLOVERRIDES="mscoree=;mshtml="
  mkdir -p "$WINEPREFIX"
  # Kept running until this shell ends. Programs then start ten times as fast.
  local server=/usr/lib/wine/wineserver
  $server -k || true
  $server -w
  LC_ALL=C.UTF-8 $server -p >/dev/null 2>&1
  trap "$server -k || true" EXIT
  .ci/run-on wineboot.exe --init >/dev/null 2>&1
  local library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
  [ -f "$library" ] || x86_64-w64-mingw32-gcc -shared -o "$library" .ci/prng.c -ladvapi32
}

install_target() {
  [ -d "$(rustc --print target-libdir --target "$1")" ] || dpkg -s rust-web-src >/dev/null 2>&1 ||
    timeout 120 rustup target add "$1" >/dev/null 2>&1 ||
    need rustc-web cargo-web rust-web-src
  case $1 in
    "$arm") need gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user ;;
    "$windows") need gcc-mingw-w64-x86-64-win32 wine64 ;;
    "$wasm") need lld ;;
  esac
}

prepare() {
  install_target "$1"
  [ "$1" != "$windows" ] || start_wine
}
