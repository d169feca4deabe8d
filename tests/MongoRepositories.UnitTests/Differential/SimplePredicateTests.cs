using System.Linq.Expressions;
using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Driver;
using MongoRepositories.Entities;
using MongoRepositories.Filters;
using MongoRepositories.Mapping;
using MongoRepositories.UnitTests.Mapping;

namespace MongoRepositories.UnitTests.Differential;

/// <summary>A query filter that is rendered without the driver's translator must come out exactly as it would with it.</summary>
[TestFixture(false)]
[TestFixture(true)]
public sealed class SimplePredicateTests(bool followsDriver)
{
    private const string Hex = "0123456789abcdef01234567";

    private readonly EntityModel<Ticket> _entity = ModelOf(followsDriver ? MappingConventions.Driver : MappingConventions.Default);

    public enum Stage { Open, Closed }

    public enum Size : byte { Small, Large }

    public interface IOwned
    {
        string? Owner { get; }
    }

    [Test]
    public void Each_simple_test_is_rendered_as_the_driver_renders_it()
    {
        foreach (var predicate in SimpleTests())
        {
            AssertSameAsDriver(predicate);
        }
    }

    [Test]
    public void Seeded_conjunctions_are_rendered_as_the_driver_renders_them()
    {
        var (random, row) = (new Random(7), Expression.Parameter(typeof(Ticket)));
        var byMember = SimpleTests().GroupBy(test => _entity.Render(new ExpressionFilterDefinition<Ticket>(test)).Document.Names.Single())
            .Select(same => same.ToArray()).ToArray();
        for (var round = 0; round < 300; round++)
        {
            random.Shuffle(byMember);
            var tests = byMember.Take(random.Next(2, 6)).Select(same => new OnRow(row).Visit(same[random.Next(same.Length)].Body));
            var body = tests.Aggregate((all, next) => random.Next(2) == 0 ? Expression.AndAlso(all, next) : Expression.AndAlso(next, all));

            AssertSameAsDriver(Expression.Lambda<Func<Ticket, bool>>(body, row));
        }
    }

    [Test]
    public void A_filter_on_an_interface_uses_the_element_of_the_class()
    {
        Expression<Func<IOwned, bool>> owned = one => one.Owner == "ann";

        Assert.That(SimplePredicate.Render(owned, _entity.Document), Is.EqualTo(new BsonDocument("by", "ann")));
    }

    [Test]
    public void Other_shapes_are_left_to_the_driver_before_any_value_is_read()
    {
        var user = new User();
        Expression<Func<Ticket, bool>>[] others =
        [
            _ => true,
            ticket => ticket.Owner == user.Name || ticket.IsPublic,
            ticket => ticket.Owner == user.Name && ticket.Rank > 1,
            ticket => ticket.Owner == user.Name && ticket.Owner != "bob",
            ticket => ticket.Owner == user.Name.Trim(),
            ticket => ticket.Owner == ticket.Id,
            ticket => user.Name == ticket.Owner,
            ticket => !(ticket.Owner == user.Name),
            ticket => ticket.Parent!.Owner == user.Name,
            ticket => ticket.Rank == 1L << 40 >> user.Reads,
            ticket => ticket.ClosedAt == DateTime.UnixEpoch,
            ticket => ticket.Size == Size.Large,
            ticket => ticket.Label == user.Name,
            ticket => ticket.FlagAsText,
            ticket => user.IsAdmin,
        ];

        Assert.That(others.Where(predicate => SimplePredicate.Render(predicate, _entity.Document) is not null), Is.Empty);
        Assert.That(user.Reads, Is.Zero);
    }

    [Test]
    public void A_variable_is_read_once_for_each_rendering()
    {
        var user = new User();
        LambdaExpression predicate = (Expression<Func<Ticket, bool>>)(ticket => ticket.Owner == user.Name);

        Assert.That(_entity.Render(predicate).Document["by"].AsString, Is.EqualTo("user 1"));
        Assert.That(_entity.Render(predicate).Document["by"].AsString, Is.EqualTo("user 2"));
    }

    [Test]
    public void A_value_that_cannot_be_read_or_stored_fails_as_it_does_in_the_driver()
    {
        var (nobody, user) = (default(User), new User());
        Expression<Func<Ticket, bool>>[] failing =
        [
            ticket => ticket.Owner == nobody!.Name,
            ticket => ticket.Owner == user.Boss.Name,
            ticket => ticket.Batch == "not hex",
        ];

        foreach (var predicate in failing)
        {
            var expected = Assert.Catch(() => _entity.Render(new ExpressionFilterDefinition<Ticket>(predicate)));
            var actual = Assert.Catch(() => _entity.Render((LambdaExpression)predicate));
            Assert.That((actual.GetType(), actual.Message), Is.EqualTo((expected.GetType(), expected.Message)));
        }
    }

    private static EntityModel<Ticket> ModelOf(MappingConventions conventions)
    {
        var builder = new MongoRepositoriesBuilder().UseConventions(conventions);
        return (EntityModel<Ticket>)new EntityModels(new MappingModel(builder.Mapping), []).Entity(typeof(Ticket));
    }

    private static List<Expression<Func<Ticket, bool>>> SimpleTests()
    {
        var (guid, id) = (new Guid(Hex + "89abcdef"), ObjectId.Parse(Hex));
        List<Expression<Func<Ticket, bool>>> tests =
        [
            t => t.IsPublic, t => !t.IsPublic, t => t.IsPublic == true, t => t.IsPublic == false, t => t.IsPublic != true,
            t => t.IsPublic != false, t => t.IsPaid == true, t => t.IsPaid != true, t => t.IsPaid == false, t => t.IsPaid == null,
            t => t.FlagAsText == true, t => t.FlagAsText != true, t => t.Owner == null, t => t.Owner != null, t => t.Owner == "ann",
            t => t.Owner == string.Empty, t => t.ClosedAt == null, t => t.ClosedAt != null, t => t.ClosedAt.HasValue,
            t => !t.ClosedAt.HasValue, t => t.Parent == null, t => t.Parent != null, t => t.Tags == null, t => t.Rank == 3,
            t => t.Stage == Stage.Closed, t => t.Stage != Stage.Open, t => t.Tenant == guid, t => t.Tenant != Guid.Empty,
            t => t.LegacyTenant == guid, t => t.Team == guid, t => t.Team != null, t => t.Source == id, t => t.Source != id,
            t => t.Batch == Hex, t => t.Batch == null,
        ];
        foreach (var text in new[] { null, "", "ann", "$ne", "/a/i", "a\0b", "Ünï", Hex, Hex.ToUpperInvariant() })
        {
            tests.AddRange([t => t.Owner == text, t => t.Owner != text, t => t.Id == text, t => t.Id != text]);
        }

        foreach (var number in new[] { 0, -1, int.MaxValue })
        {
            var (wide, stage, holder) = ((long)number, (Stage)number, new { Inner = new { Number = number } });
            tests.AddRange([t => t.Rank == number, t => t.Rank != holder.Inner.Number, t => t.Votes == wide, t => t.Floor == number]);
            tests.AddRange([t => t.RankAsText == number, t => t.Stage == stage, t => t.Stage != stage]);
        }

        foreach (var maybe in new int?[] { null, 2 })
        {
            var flag = maybe is null;
            tests.AddRange([t => t.Floor == maybe, t => t.Floor != maybe, t => t.IsPublic == flag, t => t.IsPublic != flag]);
        }

        return tests;
    }

    private void AssertSameAsDriver(Expression<Func<Ticket, bool>> predicate)
    {
        var expected = Mapper.Exact(_entity.Render(new ExpressionFilterDefinition<Ticket>(predicate)).Document);
        var actual = SimplePredicate.Render(predicate, _entity.Document);
        Assert.That(actual is null ? "left to the driver" : Mapper.Exact(actual), Is.EqualTo(expected), predicate.ToString());
    }

    public sealed class Ticket : IOwned
    {
        public string? Id { get; set; }
        [Field("by")] public string? Owner { get; set; }
        public bool IsPublic { get; set; }
        public bool? IsPaid { get; set; }
        [BsonRepresentation(BsonType.String)] public bool FlagAsText { get; set; }
        public int Rank { get; set; }
        [BsonRepresentation(BsonType.String)] public int RankAsText { get; set; }
        public int? Floor { get; set; }
        public long Votes { get; set; }
        public Stage Stage { get; set; }
        public Size Size { get; set; }
        public Guid Tenant { get; set; }
        [BsonGuidRepresentation(GuidRepresentation.CSharpLegacy)] public Guid LegacyTenant { get; set; }
        public Guid? Team { get; set; }
        public ObjectId Source { get; set; }
        [BsonRepresentation(BsonType.ObjectId)] public string? Batch { get; set; }
        public DateTime? ClosedAt { get; set; }
        public Ticket? Parent { get; set; }
        public List<string>? Tags { get; set; }
        public string Label => $"{Owner}: {Rank}";
    }

    private sealed class User
    {
        public int Reads { get; private set; }
        public bool IsAdmin => Reads > 100;
        public string Name => $"user {++Reads}";
        public User Boss => throw new InvalidOperationException($"Nobody is above user {Reads}.");
    }

    private sealed class OnRow(ParameterExpression row) : System.Linq.Expressions.ExpressionVisitor
    {
        protected override Expression VisitParameter(ParameterExpression node) => row;
    }
}
