using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;
using Vogen;

namespace MongoRepositories.IntegrationTests.Values;

[ValueObject<Guid>]
public readonly partial struct PostId;

[ValueObject<int>]
public readonly partial struct Stars
{
    private static Validation Validate(int value) => value is >= 1 and <= 5 ? Validation.Ok : Validation.Invalid("1 to 5");
}

[ValueObject<string>]
public readonly partial struct Login;

[ValueObject<string>]
public partial class Topic;

public class WrapperTests : DatabaseTest
{
    private const string Uuid = "00000000-0000-0000-0000-000000000001";

    private static readonly PostId First = PostId.From(Guid.Parse(Uuid));

    private MongoRepositoryFactory _factory;
    private IPosts _posts;

    public enum Level { Low, High }

    public sealed record Slug(string Value);
    public readonly record struct Words(int Count);
    public readonly record struct Rank(Level Value);
    public sealed record NoteId(string Value);
    public sealed record Note(NoteId Id, string Text);
    public readonly record struct BoxId(ObjectId Value);
    public sealed record Box(BoxId Id);
    public sealed record Counted(Words Id, string Text);
    public sealed record Starred(Stars Id);
    public sealed record Summary(Slug Slug, string SlugValue, int Words);
    public sealed record Total(int Count);
    public sealed record Circle(double Radius) : IShape;
    public sealed record Drawing(int Id, IShape Shape, Slug Slug);
    public sealed record Comment(int Id, [DocumentReference] Post Post);

    public interface IShape;

    public class Post
    {
        public PostId Id { get; set; }
        [Indexed(Unique = true)] public Slug Slug { get; set; }
        public Words Words { get; set; }
        public Stars? Stars { get; set; }
        public Rank? Rank { get; set; }
        public List<Topic> Topics { get; set; }
        public Dictionary<Login, Stars> Votes { get; set; }
    }

    public class Memo
    {
        public PostId Id { get; set; }
        [TenantId] public Login Tenant { get; set; }
        [CreatedBy] public Login Author { get; set; }
    }

    public interface IPosts : IMongoRepository<Post, PostId>
    {
        List<Post> FindBySlug(Slug slug);
        List<Post> FindBySlugNot(Slug slug);
        List<Post> FindBySlugValue(string slug);
        List<Post> FindBySlugIn(Slug[] slugs);
        List<Post> FindBySlugIgnoreCase(Slug slug);
        List<Post> FindBySlugStartingWith(string start);
        List<Post> FindByWordsGreaterThan(Words words);
        List<Post> FindByWordsCountBetween(int least, int most);
        List<Post> FindByStars(Stars stars);
        List<Post> FindByTopicsContaining(Topic topic);
        List<Post> FindByTopicsValue(string topic);
        List<Post> FindByTopicsValueBetween(string least, string most);
        [SameItem] List<Post> FindByTopicsValueGreaterThanAndTopicsValueLessThan(string least, string most);
        List<Summary> FindSummaryByOrderBySlugValue();
        List<Topic> FindDistinctTopicsBy();
        List<string> FindSlugValueByOrderBySlug();
        Window<Post> FindByOrderBySlug(ScrollPosition position, Limit limit);

        [Query("{ Slug: ?0 }")]
        List<Post> Declared(Slug slug);

        [Query("{ 'Slug.Value': { $regex: '^?0' } }")]
        List<Post> DeclaredStart(Slug slug);

        [Aggregation("{ $count: 'count' }")]
        Total Counted();
    }

    [SetUp]
    public void CreateRepository()
    {
        _factory = new(Database, mongo => mongo.UnwrapSingleValueTypes());
        _posts = _factory.Create<IPosts>();
    }

    [Test]
    public void A_wrapper_is_stored_as_its_value_wherever_it_is()
    {
        _posts.Save(new Post
        {
            Id = First,
            Slug = new("a"),
            Words = new(7),
            Stars = Stars.From(4),
            Rank = new(Level.High),
            Topics = [Topic.From("x")],
            Votes = new() { [Login.From("ann")] = Stars.From(5) },
        });

        AssertStored("post", $"{{ _id: UUID('{Uuid}'), slug: 'a', words: 7, stars: 4, rank: 'High', topics: ['x'], votes: {{ ann: 5 }} }}");
        var post = _posts.FindById(First);
        Assert.That((post.Slug.Value, post.Topics[0].Value, post.Votes[Login.From("ann")].Value), Is.EqualTo(("a", "x", 5)));
    }

    [TestCase(false)]
    [TestCase(true)]
    public void Every_kind_of_condition_matches_a_wrapper(bool isStoredAsDocument)
    {
        StoreTwo(isStoredAsDocument);
        var slug = new Slug("ab");
        Func<IEnumerable<Post>>[] finds =
        [
            () => [_posts.FindById(First)],
            () => _posts.FindAllById([First]),
            () => _posts.FindBySlug(slug),
            () => _posts.FindBySlugNot(new("zz")),
            () => _posts.FindBySlugValue("ab"),
            () => _posts.FindBySlugIn([slug]),
            () => _posts.FindBySlugIgnoreCase(new("AB")),
            () => _posts.FindBySlugStartingWith("a"),
            () => _posts.FindByWordsGreaterThan(new(5)),
            () => _posts.FindByWordsCountBetween(5, 20),
            () => _posts.FindByStars(Stars.From(4)),
            () => _posts.FindByTopicsContaining(Topic.From("x")),
            () => _posts.FindByTopicsValue("x"),
            () => _posts.FindByTopicsValueBetween("w", "xx"),
            () => _posts.FindByTopicsValueGreaterThanAndTopicsValueLessThan("w", "xx"),
            () => _posts.FindAll(post => new[] { Topic.From("x") }.All(topic => post.Topics.Contains(topic))),
            () => _posts.FindAll(post => !post.Slug.Value.StartsWith('z')),
            () => _posts.Declared(slug),
            () => _posts.DeclaredStart(new("a")),
            () => _posts.FindAll(Example.Of(new Post { Slug = slug })),
            () => _posts.FindAll(post => post.Id == First),
            () => _posts.FindAll(post => post.Id.Value == First.Value),
            () => _posts.FindAll(post => post.Id == First.Value),
            () => _posts.FindAll(post => (Guid)post.Id == First.Value),
            () => _posts.FindAll(post => post.Slug == slug),
            () => _posts.FindAll(post => post.Slug.Value == "ab"),
            () => _posts.FindAll(post => post.Slug.Value.StartsWith('a')),
            () => _posts.FindAll(post => new[] { slug }.Contains(post.Slug)),
            () => _posts.FindAll(post => post.Words.Count > 5),
            () => _posts.FindAll(post => post.Stars.Value.Value >= 4),
            () => _posts.FindAll(post => post.Topics.Any(topic => topic.Value == "x")),
            () => _posts.FindAll(post => post.Topics.Any(topic => topic.Value.StartsWith('x'))),
        ];

        Assert.Multiple(() =>
        {
            foreach (var (index, find) in finds.Index())
            {
                Assert.That(() => find().Select(post => post.Slug.Value), Is.EqualTo(["ab"]), $"find {index}");
            }
        });
    }

    [Test]
    public void Sorts_projections_and_LINQ_see_the_value()
    {
        StoreTwo(asDocument: false);
        var query = _factory.Template.AsQueryable<Post>().OrderBy(post => post.Slug.Value);
        var next = ScrollPosition.Parse(_posts.FindByOrderBySlug(ScrollPosition.Start, Limit.Of(1)).Next.ToToken());

        Assert.Multiple(() =>
        {
            Assert.That(_posts.FindAll(Sort.ByDescending<Post>(post => post.Slug.Value))[0].Slug.Value, Is.EqualTo("zz"));
            Assert.That(_posts.FindByOrderBySlug(next, Limit.Of(1)).Content.Single().Slug.Value, Is.EqualTo("zz"));
            Assert.That(_posts.FindSummaryByOrderBySlugValue()[0], Is.EqualTo(new Summary(new("ab"), "ab", 10)));
            Assert.That(_posts.FindSlugValueByOrderBySlug(), Is.EqualTo(["ab", "zz"]));
            Assert.That(_posts.FindDistinctTopicsBy().Select(topic => topic.Value), Is.EqualTo(["x", "y"]));
            Assert.That(_posts.Counted(), Is.EqualTo(new Total(2)));
            Assert.That(() => query.Select(post => post.Slug.Value).ToList(), Is.EqualTo(["ab", "zz"]));
            Assert.That(() => query.Select(post => post.Slug).First(), Is.EqualTo(new Slug("ab")));
            Assert.That(() => query.Select(post => new { post.Id, Text = post.Slug.Value }).First().Text, Is.EqualTo("ab"));
            Assert.That(() => query.Sum(post => post.Words.Count), Is.EqualTo(12));
        });
    }

    [Test]
    public async Task Updates_patches_and_references_write_the_value()
    {
        var post = _posts.Save(new Post { Id = First, Slug = new("a") });
        _posts.Patch(First, new { Slug = new Slug("b") });
        _posts.UpdateById(First, Builders<Post>.Update.Inc(one => one.Words.Count, 2).Push(one => one.Topics, Topic.From("x")));
        await _factory.Template.SaveAsync(new Comment(1, post));

        AssertStored("post", $"{{ _id: UUID('{Uuid}'), slug: 'b', words: 2, topics: ['x'] }}");
        AssertStored("comment", $"{{ _id: 1, post: UUID('{Uuid}') }}");
        Assert.That(_factory.Create<IMongoRepository<Comment, int>>().FindById(1).Post.Slug.Value, Is.EqualTo("b"));
    }

    [Test]
    public async Task An_id_that_was_stored_as_a_document_is_not_stored_twice()
    {
        StoreTwo(asDocument: true);
        Store("note", "{ _id: { value: '0123456789abcdef01234567' }, text: 'old' }");
        var (notes, id) = (_factory.Create<IMongoRepository<Note, NoteId>>(), new NoteId("0123456789abcdef01234567"));

        _posts.Save(new Post { Id = First, Slug = new("new") });
        _posts.SaveAll([new Post { Id = First, Slug = new("newer") }, new Post { Slug = new("third") }]);
        await _factory.Template.UpsertAsync((Post post) => post.Id == First, Builders<Post>.Update.Set(post => post.Words, new(3)));
        notes.SaveAll([new(id, "new"), new(null, "other")]);
        notes.Save(new(id, "newer"));

        Assert.That((_posts.Count(), _posts.FindById(First).Words.Count), Is.EqualTo((3L, 3)));
        Assert.That((notes.Count(), notes.FindById(id).Text), Is.EqualTo((2L, "newer")));
        Assert.Throws<DuplicateKeyException>(() => _posts.Insert(new Post { Id = First }));
    }

    [TestCase(false)]
    [TestCase(true)]
    public void An_item_is_pulled_in_either_form(bool isStoredAsDocument)
    {
        StoreTwo(isStoredAsDocument);

        Assert.That(_posts.UpdateById(First, Builders<Post>.Update.Pull(post => post.Topics, Topic.From("x"))).Topics, Is.Empty);
    }

    [Test]
    public async Task An_upsert_takes_the_values_of_its_filter()
    {
        await _factory.Template.UpsertAsync(
            (Post post) => post.Id == First && post.Slug == new Slug("a"), Builders<Post>.Update.Set(post => post.Words, new(3)));

        AssertStored("post", $"{{ _id: UUID('{Uuid}'), slug: 'a', words: 3 }}");
    }

    [Test]
    public async Task The_earlier_form_is_reported_and_rewritten()
    {
        Store("post", $"{{ _id: UUID('{Uuid}'), slug: {{ value: 'a' }}, words: 1 }}");

        Assert.That((await _factory.Template.CheckAsync<Post>()).Findings.Where(one => one.Kind == DataFindingKind.OtherForm)
            .Select(one => one.Path), Is.EqualTo(["slug"]));
        await _factory.Template.NormalizeAsync<Post>();
        AssertStored("post", $"{{ _id: UUID('{Uuid}'), slug: 'a', words: 1 }}");
    }

    [Test]
    public async Task Unset_ids_are_generated_as_their_values_would_be()
    {
        _posts.SaveAll([new Post { Slug = new("a") }, new Post { Slug = new("b") }, new Post { Id = PostId.From(Guid.Empty) }]);
        _factory.Create<IMongoRepository<Note, NoteId>>().SaveAll([new(null, "a"), new(new(""), "b"), new(new(null), "c")]);
        var box = await _factory.Template.SaveAsync(new Box(default));

        Assert.That(Stored("post").Select(post => post["_id"].AsGuid.Version), Is.EqualTo([7, 7, 7]));
        Assert.That(Stored("note").Select(note => note["_id"].IsObjectId), Is.EqualTo([true, true, true]));
        Assert.That(Stored("box").Single()["_id"].AsObjectId, Is.EqualTo(box.Id.Value).And.Not.EqualTo(ObjectId.Empty));
    }

    [Test]
    public async Task An_unset_number_never_replaces_another_entity()
    {
        await _factory.Template.SaveAsync(new Counted(default, "first"));

        Assert.ThrowsAsync<DuplicateKeyException>(() => _factory.Template.SaveAsync(new Counted(default, "second")));
        Assert.That(
            () => _factory.Template.SaveAsync(new Starred((new Stars[1])[0])),
            Throws.ArgumentException.With.Message.Contains("Starred.Id is unset"));
        AssertStored("counted", "{ _id: 0, text: 'first' }");
    }

    [Test]
    public void A_converter_is_not_given_a_default_that_throws()
    {
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.AddConverter<PostId, Guid>(id => id.Value, PostId.From));

        factory.Create<IMongoRepository<Bare, PostId>>().SaveAll([new(), new()]);

        Assert.That(Stored("bare").Select(one => one["_id"].AsGuid.Version), Is.EqualTo([7, 7]));
    }

    [Test]
    public void Without_the_option_an_empty_typed_id_replaces_nothing()
    {
        var notes = new MongoRepositoryFactory(Database).Create<IMongoRepository<Note, NoteId>>();
        notes.Save(new(new(""), "first"));

        Assert.Throws<DuplicateKeyException>(() => notes.Save(new(new(""), "second")));
        AssertStored("note", "{ _id: { value: '' }, text: 'first' }");
    }

    [Test]
    public void A_stored_value_that_validation_refuses_does_not_load()
    {
        Store("post", $"{{ _id: UUID('{Uuid}'), stars: 9 }}");

        Assert.That(() => _posts.FindAll(), Throws.TypeOf<MappingException>().With.Message.Contains("stars"));
    }

    [Test]
    public void A_range_on_a_wrapped_enum_name_is_refused() =>
        Assert.That(
            () => _posts.FindAll(post => post.Rank.Value.Value > Level.Low), Throws.Exception.With.Message.Contains("alphabetical"));

    [Test]
    public void A_subtype_and_a_type_that_is_opted_out_stay_documents()
    {
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.UnwrapSingleValueTypes().KeepAsDocument<Slug>());
        var drawings = factory.Create<IMongoRepository<Drawing, int>>();
        var drawing = drawings.Save(new(1, new Circle(2), new("a")));

        Assert.That(drawings.FindById(1), Is.EqualTo(drawing));
        Assert.That(Stored("drawing").Single()["slug"], Is.EqualTo(new BsonDocument("value", "a")));
    }

    [Test]
    public void A_tenant_and_an_author_are_filled_in()
    {
        using var services = new ServiceCollection()
            .AddSingleton<ITenantProvider<Login>, Caller>().AddSingleton<IAuditorProvider<Login>, Caller>().BuildServiceProvider();
        var memos = new MongoRepositoryFactory(Database, mongo => mongo.UnwrapSingleValueTypes(), services)
            .Create<IMongoRepository<Memo, PostId>>();

        memos.Save(new Memo { Id = First });

        AssertStored("memo", $"{{ _id: UUID('{Uuid}'), tenant: 'acme', author: 'ann' }}");
        Assert.That(memos.Count(), Is.EqualTo(1));
    }

    private void StoreTwo(bool asDocument) => Store(
        "post",
        asDocument
            ? $"{{ _id: {{ value: UUID('{Uuid}') }}, slug: {{ value: 'ab' }}, words: {{ count: 10 }}, stars: {{ value: 4 }}, "
                + "topics: [{ value: 'x' }] }"
            : $"{{ _id: UUID('{Uuid}'), slug: 'ab', words: 10, stars: 4, topics: ['x'] }}",
        $"{{ _id: UUID('{Guid.NewGuid()}'), slug: 'zz', words: 2, stars: 1, topics: ['y'] }}");

    public class Bare
    {
        public PostId Id { get; set; }
    }

    private sealed class Caller : ITenantProvider<Login>, IAuditorProvider<Login>
    {
        public Login GetCurrentTenant() => Login.From("acme");

        public Login GetCurrentAuditor() => Login.From("ann");
    }
}
