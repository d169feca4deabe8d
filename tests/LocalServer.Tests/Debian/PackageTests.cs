using LocalServer.DocumentDb;

namespace LocalServer.Tests.Debian;

public sealed class PackageTests
{
    private const string Package = "postgresql-19-documentdb";

    [Test]
    public void The_package_for_the_newest_PostgreSQL_is_chosen() => Assert.That(
        PackageCache.Newest(["postgresql-9-documentdb", Package, "postgresql-18-documentdb", "postgresql-20-documentdb-dbgsym", ""]),
        Is.EqualTo(Package));

    [Test]
    public void The_mirror_is_Debians_own_and_not_a_vendors_or_a_comment() => Assert.That(
        DebianPackages.Mirror(
        [
            "deb https://vendor.example/linux/debian stable main", "# deb http://old.example/debian stable main",
            "URIs: http://mirror.example/debian-security", "URIs: http://mirror.example/debian/",
        ]),
        Is.EqualTo("http://mirror.example/debian"));

    [Test]
    public void Two_first_starts_at_once_unpack_once()
    {
        using var cache = new ScratchFolder();
        var unpacked = 0;
        Task<string> second = null;

        var first = PackageCache.Binaries(cache.Path, _ =>
        {
            second = Task.Run(() => PackageCache.Binaries(cache.Path, Unpack));
            Assert.That(second.Wait(300), Is.False, "The second start must wait for the first.");
            return Unpack(null);
        });

        Assert.That(second.Result, Is.EqualTo(first).And.EqualTo($"{cache.Path}/{Package}/usr/lib/postgresql/19/bin"));
        Assert.That(unpacked, Is.EqualTo(1));

        string Unpack(string staging)
        {
            Interlocked.Increment(ref unpacked);
            return Package;
        }
    }

    [Test]
    public void An_interrupted_first_start_leaves_nothing_in_the_next()
    {
        using var cache = new ScratchFolder();
        Assert.Throws<TimeoutException>(() => PackageCache.Binaries(cache.Path, staging =>
        {
            File.WriteAllText($"{staging}/half", "");
            throw new TimeoutException();
        }));

        PackageCache.Binaries(cache.Path, _ => Package);

        Assert.That(Directory.GetFileSystemEntries($"{cache.Path}/{Package}"), Is.Empty);
    }

    [TestCase("x86_64-linux-gnu", "ld-linux-x86-64.so.2")]
    [TestCase("aarch64-linux-gnu", "ld-linux-aarch64.so.1")]
    public void Programs_start_through_the_loader_that_was_unpacked_wherever_the_folder_moves(string triplet, string loader)
    {
        using var scratch = new ScratchFolder();
        Shell.Run("chmod", "755", scratch.Write($"staging/usr/lib/{triplet}/{loader}", "#!/bin/sh\nprintf '%s\\n' \"$@\"\n"));
        scratch.Write("staging/usr/lib/postgresql/19/bin/initdb");
        scratch.Write("staging/usr/lib/postgresql/19/bin/postgres");
        scratch.Write("staging/usr/share/postgresql/19/extension/postgis-4.control");
        var root = $"{scratch.Path}/my $cache";
        var postgres = $"{root}/usr/lib/postgresql/19/bin/postgres";

        DebianPackages.MakeRunnable($"{scratch.Path}/staging", Package);
        Directory.Move($"{scratch.Path}/staging", root);

        Assert.That(Shell.Run(postgres, "--version").TrimEnd().Split('\n'), Is.EqualTo(new[]
        {
            "--library-path", $"{root}/usr/lib/{triplet}:{root}/usr/lib/postgresql/19/lib",
            "--argv0", postgres, $"{postgres}.elf", "--version",
        }));
    }
}
