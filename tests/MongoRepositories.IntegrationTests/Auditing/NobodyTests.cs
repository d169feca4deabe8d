using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Auditing;

public sealed class NobodyTests(Way way) : BothWaysTest(way)
{
    private static readonly Guid Ann = Guid.NewGuid();

    [Test]
    public async Task Nobody_writes_no_user_in_any_save_or_update([Values] bool keepsUnknown)
    {
        Services.AddSingleton<IAuditorProvider<Guid?>>(new CurrentUser<Guid?>());
        var factory = Factory(mongo => _ = keepsUnknown ? mongo.UseSafeDefaults() : mongo);
        var pages = factory.Create<IMongoRepository<Page<Guid>, int>>();

        await Insert(pages, new() { Id = 1 });
        await SaveAll(pages, await Find(pages, 1), new() { Id = 2 });
        await Twin(factory.Template).UpdateMultiAsync("{}", Builders<Page<Guid>>.Update.Set(page => page.Text, "b"));

        AssertStored("page", "{ _id: 1, text: 'b' }", "{ _id: 2, text: 'b' }");
    }

    [Test]
    public async Task Nobody_leaves_the_users_that_are_known()
    {
        var current = new CurrentUser<Guid?> { User = Ann };
        Services.AddSingleton<IAuditorProvider<Guid?>>(current);
        var pages = Repository<Page<Guid>, int>();
        await Save(pages, new() { Id = 1 });

        current.User = null;
        await Save(pages, await Find(pages, 1) with { Text = "b" });

        Assert.That(await Find(pages, 1), Is.EqualTo(new Page<Guid> { Id = 1, Text = "b", Author = Ann, Editor = Ann }));
    }

    [Test]
    public async Task A_default_that_throws_is_nobody([Values] bool isNullable)
    {
        var current = new CurrentUser<Strict>();
        _ = isNullable
            ? Services.AddSingleton<IAuditorProvider<Strict?>>(new CurrentUser<Strict?>())
            : Services.AddSingleton<IAuditorProvider<Strict>>(current);
        var factory = Factory(mongo => mongo.AddConverter<Strict, string>(user => user.Value, Strict.From));
        var pages = factory.Create<IMongoRepository<Page<Strict>, int>>();
        Store("page", "{ _id: 2, author: 'ann', editor: 'bob' }");

        await SaveAll(pages, new Page<Strict> { Id = 1 }, await Find(pages, 2));
        await Save(pages, await Find(pages, 1));
        await Twin(factory.Template).UpdateMultiAsync("{}", Builders<Page<Strict>>.Update.Set(page => page.Text, "b"));

        AssertStored("page", "{ _id: 1, text: 'b' }", "{ _id: 2, author: 'ann', editor: 'bob', text: 'b' }");
    }

    [Test]
    public async Task The_default_of_an_unwrapped_id_is_nobody()
    {
        Services.AddSingleton<IAuditorProvider<UserId>>(new CurrentUser<UserId>());
        Store("page", "{ _id: 2, author: 7, editor: 8 }");
        var pages = Repository<Page<UserId>, int>(mongo => mongo.UnwrapSingleValueTypes());

        await SaveAll(pages, new Page<UserId> { Id = 1 }, await Find(pages, 2));

        AssertStored("page", "{ _id: 1 }", "{ _id: 2, author: 7, editor: 8 }");
    }

    [Test]
    public async Task A_new_object_with_a_default_that_throws_keeps_the_stored_author([Values] bool unwraps)
    {
        Services.AddSingleton<IAuditorProvider<Strict>>(new CurrentUser<Strict>());
        Store("page", "{ _id: 1, author: 'ann' }");
        var pages = Repository<Page<Strict>, int>(mongo =>
            _ = unwraps ? mongo.UnwrapSingleValueTypes() : mongo.AddConverter<Strict, string>(user => user.Value, Strict.From));

        await Save(pages, new() { Id = 1, Text = "b" });

        AssertStored("page", "{ _id: 1, author: 'ann', text: 'b' }");
    }

    [Test]
    public async Task A_provider_may_still_name_the_empty_guid_as_a_user()
    {
        Services.AddSingleton<IAuditorProvider<Guid>>(new CurrentUser<Guid>());
        var pages = Repository<Page<Guid>, int>();

        await Save(pages, new() { Id = 1, Editor = Ann });
        await Save(pages, await Find(pages, 1));

        Assert.That(Stored("page").Single().Values.Skip(1).Select(user => user.AsGuid), Is.EqualTo([Guid.Empty, Guid.Empty]));
    }

    public readonly record struct UserId(int Value);

    public record Page<TUser>
    {
        public int Id { get; set; }

        [CreatedBy]
        public TUser Author { get; set; }

        [LastModifiedBy]
        public TUser Editor { get; set; }

        public string? Text { get; set; }
    }

    /// <summary>Behaves as Vogen's types do: its default has no value, and equals nothing.</summary>
    public readonly record struct Strict
    {
        private readonly string _value;

        private Strict(string value) => _value = value;

        public string Value => _value ?? throw new InvalidOperationException("Use of an uninitialized value object.");

        public static Strict From(string value) => new(value);

        public bool Equals(Strict other) => _value is not null && _value == other._value;

        public override int GetHashCode() => Value.GetHashCode(StringComparison.Ordinal);
    }
}
