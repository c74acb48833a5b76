#!/usr/bin/env bash
# Installs Plumb in the ways that users do, all inside the folder WORK and outside the checkout.
# Usage: .ci/install.sh pack|tool|clone|tarball|library|client WORK
# "tool", "library" and "client" need "pack" first, and "client" a published command in WORK/plumb.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$2

pack() { dotnet pack "$1" -o "$2" --verbosity quiet -p:RunAnalyzers=false; }

# Nothing is read from or added to the user's own tools and packages, where an older build could hide.
isolated() { NUGET_PACKAGES="$work/nuget" DOTNET_CLI_HOME="$work/home" "$@"; }

# The nearest point to (1, 2, 6) whose entries add up to 0 is (-2, -1, 3).
install_and_project() {
  local feed=$1 tools=$2
  mkdir -p "$tools"
  cd "$tools"
  NUGET_PACKAGES="$tools/nuget" DOTNET_CLI_HOME="$tools/home" dotnet tool install plumb --prerelease --source "$feed" --tool-path "$tools"
  ./plumb --version | grep -E '^plumb [0-9]+\.[0-9]+\.[0-9]+.*\+[0-9a-f]{7}'
  echo 1,1,1 >A.csv
  printf '1\n2\n6\n' >b.csv
  ./plumb project A.csv b.csv --workers 2 -o z.csv
  /usr/bin/python3 -c 'import numpy; numpy.testing.assert_allclose(numpy.loadtxt("z.csv"), [-2, -1, 3], rtol=1e-15)'

  # Parquet needs a native library, which the package must have brought.
  ./plumb project A.csv b.csv -o z.parquet
  ./plumb project A.csv z.parquet -o again.csv
  /usr/bin/python3 -c 'import numpy; numpy.testing.assert_allclose(numpy.loadtxt("again.csv"), [-2, -1, 3], rtol=1e-15)'
}

# Makes and enters a console project that references one of Plumb's packages.
# Their own dependencies come from the packages that the build has already fetched.
new_project() {
  local folder=$1 package=$2 fetched built version
  fetched=$(dotnet nuget locals global-packages --list | sed 's/^[^:]*: *//')
  cd "$work"
  isolated dotnet new console --output "$folder" --no-restore --no-update-check
  cd "$folder"
  cat >nuget.config <<EOF
<configuration>
  <packageSources><clear /><add key="built" value="$work/feed" /><add key="fetched" value="$fetched" /></packageSources>
  <packageSourceMapping>
    <clear />
    <packageSource key="built"><package pattern="Plumb.*" /></packageSource>
    <packageSource key="fetched"><package pattern="*" /></packageSource>
  </packageSourceMapping>
</configuration>
EOF
  built=("$work/feed/$package".*.nupkg)
  version=$(basename "${built[0]}" .nupkg)
  isolated dotnet add package "$package" --version "${version#"$package".}"
}

first_block() { awk -v fence='```'"$1" '/^```/ && inside { exit } inside; $0 == fence { inside = 1 }' "$2"; }

free_address() {
  /usr/bin/python3 -c 'import socket; print("%s:%d" % socket.create_server(("127.0.0.1", 0)).getsockname())'
}

# A coordinator and a node on loopback, which end with this script.
start_cluster() {
  local http=$1 listen
  listen=$(free_address)
  trap 'kill $(jobs -p); wait' EXIT
  "$work/plumb/plumb" coordinator --http "$http" --listen "$listen" --state-dir coordinator 2>coordinator.log &
  "$work/plumb/plumb" node --join "$listen" --state-dir node 2>node.log &
  curl -sf --noproxy '*' --retry 60 --retry-delay 1 --retry-connrefused -o /dev/null "http://$http/healthz"
}

case $1 in
  pack)
    pack "$root/src/Core" "$work/feed"
    pack "$root/src/Client" "$work/feed"
    pack "$root/src/Cli" "$work/feed"
    /usr/bin/python3 -m zipfile --list "$work"/feed/Plumb.Core.*.nupkg | grep 'Plumb.Core.xml'
    /usr/bin/python3 -m zipfile --list "$work"/feed/Plumb.Client.*.nupkg | grep 'Plumb.Client.xml'
    ;;
  tool)
    install_and_project "$work/feed" "$work/tool"
    ;;
  clone)
    git clone --quiet "file://$root" "$work/clone"
    cd "$work/clone"
    pack src/Cli artifacts
    install_and_project "$work/clone/artifacts" "$work/cloned-tool"
    ;;
  tarball)
    mkdir "$work/tarball"
    git -C "$root" archive HEAD | tar -x -C "$work/tarball"
    pack "$work/tarball/src/Core" "$work/tarball/artifacts"
    ls "$work"/tarball/artifacts/Plumb.Core.*.nupkg
    ;;
  library)
    new_project snippet Plumb.Core
    first_block csharp "$root/README.md" >Program.cs
    isolated dotnet run | grep -x -- "2, -1, -2, -1, 2"
    ;;
  client)
    new_project client Plumb.Client
    http=$(free_address)
    first_block cs "$root/docs/client.md" | sed "s/127.0.0.1:7400/$http/" >Program.cs
    isolated dotnet build --output out --verbosity quiet
    if grep -iE 'akka|parquet|"native"|runtimeTargets' out/client.deps.json; then
      echo "install.sh: the client brings libraries that it does not use" >&2
      exit 1
    fi
    start_cluster "$http"
    printf '1,1,0,0\n0,0,1,1\n' >A.csv
    dotnet out/client.dll >printed.txt
    printf '%s\n' "-1, 1, -2, 2" "1, 3.5" | diff - printed.txt
    /usr/bin/python3 -c 'import numpy; numpy.testing.assert_allclose(numpy.load("x.npy"), [1, 3.5], rtol=1e-15)'
    ;;
  *)
    echo "install.sh: unknown step '$1'" >&2
    exit 2
    ;;
esac
