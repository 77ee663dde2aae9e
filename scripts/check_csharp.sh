#!/usr/bin/env bash
# Builds and packs the C# client, and plays its example against an actor. Installs what it needs.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/tools.sh

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# The only source of packages is this folder, so the client can have no dependencies.
flags=(--source "$scratch" --disable-build-servers -warnaserror --verbosity quiet)

# The current .NET, for the warnings that it has added.
use_dotnet 10
dotnet build clients/csharp/Example "${flags[@]}" --artifacts-path "$scratch/10" -p:DeckhandFramework=net10.0

# The game's.
use_dotnet 9
dotnet pack clients/csharp/Deckhand "${flags[@]}" --artifacts-path "$scratch/9" --output "$scratch"

# as_a_mod NAME NULLABLE ITEM: builds the example in a project that has none of our settings.
as_a_mod() {
  mkdir "$scratch/$1"
  cp clients/csharp/Example/*.cs "$scratch/$1"
  cat >"$scratch/$1/Mod.csproj" <<XML
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup><TargetFramework>net9.0</TargetFramework><Nullable>$2</Nullable></PropertyGroup>
  <ItemGroup>$3</ItemGroup>
</Project>
XML
  dotnet build "$scratch/$1" "${flags[@]}" --packages "$scratch/packages"
}
as_a_mod packaged enable '<PackageReference Include="Deckhand" Version="*" />'
as_a_mod copied disable "<Compile Include=\"$PWD/clients/csharp/Deckhand/*.cs\" />"

cargo test -- --ignored with_dotnet
