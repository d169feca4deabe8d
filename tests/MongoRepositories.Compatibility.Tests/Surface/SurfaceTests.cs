using System.Security.Cryptography;
using System.Text;

namespace MongoRepositories.Compatibility.Tests;

/// <summary>A program written against a release keeps working. The build holds the code to the PublicAPI files; this holds those.</summary>
public class SurfaceTests
{
    private static readonly Type[] Types =
        [.. typeof(IMongoTemplate).Assembly.GetExportedTypes(), .. typeof(PageQuery<>).Assembly.GetExportedTypes()];

    private interface IWithBodies
    {
        int Count => 0;
    }

    private interface IGrown : IWithBodies, IDisposable
    {
        void Added();

        void AddedWithBody() => Added();
    }

    // A release adds its lines at the end of each file, and a case here.
    [TestCase("0.1.0", "MongoRepositories", 801, "1d2bcfc56d89f26462304610376b9cb12e9e9e82962cbcb8c78905c6b0671fa4")]
    [TestCase("0.1.0", "MongoRepositories.AspNetCore", 148, "5a4525bd4dbec39351b583e904cc35c7aefcdfebf18f1ed7ffc82fa3542264b3")]
    public void No_shipped_line_is_changed_or_removed(string release, string package, int lines, string sha256)
    {
        var shipped = string.Concat(Read($"{package}/PublicAPI.Shipped.txt").Take(lines).Select(line => $"{line}\n"));

        Assert.That(
            Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(shipped))),
            Is.EqualTo(sha256),
            $"The first {lines} lines of {package}'s PublicAPI.Shipped.txt are release {release}. Restore them, and the members.");
        Assert.That(Read($"{package}/PublicAPI.Unshipped.txt"), Has.None.Contains("*REMOVED*"));
        Assert.That(Read($"{package}/PublicAPI.Shipped.txt"), Has.None.Contains("*REMOVED*"));
    }

    [Test]
    public void A_released_type_gains_no_abstract_member()
    {
        var released = Read("released-types.txt").ToHashSet();
        var demands = Types.Where(type => released.Contains($"{type}")).SelectMany(Contracts.Demands).ToList();

        Assert.That(demands, Is.Not.Empty);
        Assert.That(demands.Except(released), Is.Empty, "Users implement these types. Give each new member a default body.");
    }

    [Test]
    public void A_released_type_keeps_its_base_classes_and_interfaces()
    {
        var bases = Read("released-types.txt").Where(line => line.Contains(" is ", StringComparison.Ordinal)).ToList();

        Assert.That(bases, Is.Not.Empty);
        Assert.That(bases.Except(Types.SelectMany(Contracts.Bases)), Is.Empty);
    }

    [Test]
    public void Only_members_without_a_body_count_as_demands() => Assert.That(
        Contracts.Demands(typeof(IGrown)),
        Is.EqualTo(new[] { $"{typeof(IGrown)} demands Void Added()", $"{typeof(IGrown)} demands the members of System.IDisposable" }));

    private static string[] Read(string file) => File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "Surface", file));
}
