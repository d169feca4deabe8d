# Sourced by scripts that use the package as a user would. It packs the packages, and leaves them in a temporary folder with a
# restored project that knows nothing of this checkout. The folder is deleted on exit.
set -euo pipefail
export MSBUILDDISABLENODEREUSE=1 DOTNET_CLI_USE_MSBUILD_SERVER=0 UseSharedCompilation=${UseSharedCompilation:-false}
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_CLI_UI_LANGUAGE=en

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
source "$root/.ci/common.sh"

# Shows the output only if the command fails.
quietly() {
  "$@" > "$outside/log" 2>&1 || fail "$(cat "$outside/log")"
}

# The version is new each time, so no cache can stand in for the package.
version=0.0.0-check$(date +%s)
quietly dotnet pack "$root" --output "$outside/feed" -p:PackageVersion="$version"

# The packages go into a private folder. Their dependencies are read from where packing has just restored them.
cache=$(dotnet nuget locals global-packages --list | sed 's/^global-packages: //')
cp "$root/global.json" "$outside"
cat > "$outside/Directory.Build.props" <<XML
<Project>
  <PropertyGroup>
    <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
    <NuGetAudit>false</NuGetAudit>
    <RestoreSources>$outside/feed</RestoreSources>
    <RestorePackagesPath>$outside/packages</RestorePackagesPath>
    <RestoreFallbackFolders>$cache</RestoreFallbackFolders>
  </PropertyGroup>
</Project>
XML

mkdir "$outside/Consumer"
cd "$outside/Consumer"
cat > Consumer.csproj <<XML
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <Nullable>enable</Nullable>
  </PropertyGroup>
  <ItemGroup>
    <PackageReference Include="MongoRepositories" Version="$version" />
  </ItemGroup>
</Project>
XML
quietly dotnet restore
