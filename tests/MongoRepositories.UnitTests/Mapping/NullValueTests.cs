using System.Collections.Immutable;
using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.UnitTests.Mapping;

public class NullValueTests
{
    private static readonly Mapper Map = Mapper.Default;

    [Test]
    public void Null_is_written_only_over_an_initial_value()
    {
        var account = new Account { Region = null, Plan = null, Seats = null, Notes = null, Theme = null, Owner = null, Opened = null };

        var read = Map.Stores(account, "{ region: null, plan: null, seats: null, notes: null, theme: null, owner: null, opened: null }");

        Assert.That(read, Is.EqualTo(account));
    }

    [Test]
    public void Null_over_the_default_of_a_parameter_loads_back_in_embedded_objects_too()
    {
        var offer = new Offer("a", null, null, null) { Label = null };

        var read = Map.Stores(new Box<Offer[]>([offer]), "{ v: [{ name: 'a', plan: null, seats: null, label: null }] }");

        Assert.That(read.V.Single(), Is.EqualTo(offer));
    }

    [Test]
    public void A_missing_element_still_leaves_the_initial_value() => Assert.That(Map.Read<Account>("{}").Plan, Is.EqualTo("trial"));

    [Test]
    public void The_drivers_preset_keeps_a_null_also_without_WriteNulls()
    {
        var map = new Mapper(MappingConventions.Driver with { WriteNulls = false });

        Assert.That(map.Stores(new Trial { Plan = null }, "{ Plan: null }").Plan, Is.Null);
    }

    [Test]
    public void A_member_that_asks_to_leave_null_out_does() => Assert.That(Map.Write(new Sparse { Plan = null }), Is.Empty);

    [Test]
    public void A_stored_null_leaves_the_initializer_of_a_member_that_is_not_nullable()
    {
        var read = Map.Read<Basket>("{ items: null, prices: null, codes: null, name: null, gifts: null, lines: null }");

        Map.Stores(read, "{ items: [], prices: {}, codes: [], name: 'new', gifts: null, lines: [] }");
    }

    [Test]
    public void Where_nulls_are_written_only_collections_keep_their_initializer()
    {
        var read = Mapper.Driver.Read<Basket>("{ Items: null, Name: null }");

        Assert.That((read.Items?.Count, read.Name), Is.EqualTo((0, (string?)null)));
    }

    private record Regional<T>
        where T : class
    {
        public string? Region { get; set; } = typeof(T).Name;
    }

    private sealed record Account : Regional<string>
    {
        private string? _theme = "dark";

        public Account()
        {
            (Cleared, Count) = (null, null);
            Open();
        }

        public string? Plan { get; set; } = "trial";

        public int? Seats { get; set; } = 5;

        public List<string>? Notes { get; set; } = [];

        public string? Theme { get => _theme; set => _theme = value?.Trim(); }

        public string? Owner { get; set; }

        public DateTime? Opened { get; set; }

        public string? Plain { get; set; }

        public string Promised { get; set; } = null!;

        public string? Cleared { get; set; }

        public int? Count { get; set; }

        private void Open() => (Owner, Opened) = ("nobody", DateTime.UnixEpoch);
    }

    private sealed record Offer(string Name, string? Plan = "trial", int? Seats = 5, string? Note = null)
    {
        public string? Label { get; init; } = Name.ToUpperInvariant();
    }

    private sealed class Trial
    {
        public string? Plan { get; set; } = "trial";
    }

    private sealed class Sparse
    {
        [BsonIgnoreIfNull]
        public string? Plan { get; set; } = "trial";
    }

    private sealed class Basket
    {
        private readonly List<int> _lines = [];

        public List<string> Items { get; set; } = [];

        public Dictionary<string, int> Prices { get; } = [];

        public ImmutableArray<int> Codes { get; set; } = [];

        public string Name { get; set; } = "new";

        public List<string>? Gifts { get; set; } = [];

        public IReadOnlyList<int> Lines => _lines;
    }
}
