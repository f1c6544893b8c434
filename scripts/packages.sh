# shellcheck shell=bash
# Functions that install Python packages, and system packages on Debian and Ubuntu. The other scripts source this.

# install_missing PACKAGE... installs those that are missing, and prints their names.
install_missing() {
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        return 0
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        if ! grep -qx installed <<<"$(dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null)"; then
            missing+=("$package")
        fi
    done
    if ((${#missing[@]} == 0)); then
        return 0
    fi
    echo "Installing missing system packages: ${missing[*]}" >&2
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "error: that needs root, and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    # One unreachable source should not stop packages that the others have.
    "${as_root[@]}" apt-get update -qq >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Installs a linker, and the Vulkan loader with a driver unless the machine has a driver of its own.
install_basics() {
    if ! command -v cargo >/dev/null; then
        echo "error: Rust is not installed. Get it from https://rustup.rs and run this again." >&2
        return 1
    fi
    local packages=(libc6-dev libvulkan1)
    command -v cc >/dev/null || packages+=(gcc)
    if ! compgen -G '/usr/share/vulkan/icd.d/*.json' >/dev/null && ! compgen -G '/etc/vulkan/icd.d/*.json' >/dev/null; then
        packages+=(mesa-vulkan-drivers)
    fi
    install_missing "${packages[@]}"
}

# Installs the libraries that the window loads when it opens on X11.
install_x11_libraries() {
    install_missing libx11-6 libx11-xcb1 libxcursor1 libxi6 libxkbcommon0 libxkbcommon-x11-0
}

# python_environment NAME PACKAGE... makes the venv target/python/NAME, and prints the folder of its programs.
python_environment() {
    local folder=target/python/$1
    shift
    if [[ $(cat "$folder/installed" 2>/dev/null) != "$*" ]]; then
        python3 -c 'import ensurepip' 2>/dev/null || install_missing python3 python3-venv || return 1
        echo "Installing Python packages into $folder: $*" >&2
        python3 -m venv "$folder" >&2 && "$folder/bin/pip" install --quiet "$@" >&2 || return 1
        echo "$*" >"$folder/installed"
    fi
    echo "$folder/bin"
}
