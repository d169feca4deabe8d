using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Crud;

public class IdTests(Way way) : BothWaysTest(way)
{
    private const string Hex = "aaaabbbbccccddddeeeeffff";

    public enum Suit { None, Hearts, Spades }

    public interface ICoupons<TId> : IMongoRepository<Coupon<TId>, TId>;

    public interface ITickets : IMongoRepository<Ticket, string>;

    [Test]
    public Task Text() => EveryMemberWorksWith("north", "$south.1", BsonType.String);

    [Test]
    public Task Lower_case_hex_text() => EveryMemberWorksWith(Hex, "0123456789abcdef01234567", BsonType.ObjectId);

    [Test]
    public Task Upper_case_hex_text() => EveryMemberWorksWith(Hex.ToUpperInvariant(), Hex, BsonType.String);

    [Test]
    public Task ObjectIds() => EveryMemberWorksWith(ObjectId.GenerateNewId(), ObjectId.GenerateNewId(), BsonType.ObjectId);

    [Test]
    public Task Guids() => EveryMemberWorksWith(Guid.NewGuid(), Guid.NewGuid(), BsonType.Binary);

    [Test]
    public Task Integers() => EveryMemberWorksWith(1, -1, BsonType.Int32);

    [Test]
    public Task Long_integers() => EveryMemberWorksWith(long.MaxValue, long.MaxValue - 1, BsonType.Int64);

    [Test]
    public Task Nullable_integers() => EveryMemberWorksWith<int?>(0, 1, BsonType.Int32);

    [Test]
    public Task Decimals() => EveryMemberWorksWith(1.5m, 2.5m, BsonType.Decimal128);

    [Test]
    public Task Enums() => EveryMemberWorksWith(default, Suit.Spades, BsonType.String);

    [Test]
    public Task Dates() => EveryMemberWorksWith(new DateOnly(2031, 5, 2), new DateOnly(2031, 5, 3), BsonType.DateTime);

    [Test]
    public Task Composite_keys() => EveryMemberWorksWith(new Seat("A", 1), new Seat("A", 2), BsonType.Document);

    [Test]
    public Task Wrapped_ids_with_a_converter() => EveryMemberWorksWith(
        new Sku(1), new Sku(2), BsonType.Int32, mongo => mongo.AddConverter<Sku, int>(sku => sku.Value, value => new(value)));

    [Test]
    public async Task Unset_ObjectIds_and_Guids_are_generated()
    {
        var first = await Create<ICoupons<ObjectId>>().SaveAsync(new());
        var second = await Create<ICoupons<Guid>>().SaveAsync(new());
        var third = await Create<ICoupons<Guid?>>().InsertAsync(new());

        Assert.That(new object[] { first.Id, second.Id, third.Id }, Has.None.AnyOf(ObjectId.Empty, Guid.Empty, null));
        Assert.That(
            Stored("coupon").Select(coupon => coupon["_id"]),
            Is.EquivalentTo(new BsonValue[] { first.Id, Standard(second.Id), Standard(third.Id.Value) }));

        static BsonBinaryData Standard(Guid id) => new(id, GuidRepresentation.Standard);
    }

    [Test]
    public async Task An_id_of_zero_counts_as_new_so_entities_that_were_given_none_never_overwrite_each_other()
    {
        var coupons = Create<ICoupons<int>>();
        await coupons.SaveAsync(new() { Percent = 5 });

        Assert.ThrowsAsync<DuplicateKeyException>(() => coupons.SaveAsync(new() { Percent = 6 }));

        Assert.That((await coupons.FindByIdAsync(0)).Percent, Is.EqualTo(5));
    }

    [Test]
    public void A_null_id_that_cannot_be_generated_is_refused()
    {
        var error = Assert.ThrowsAsync<ArgumentException>(() => Create<ICoupons<int?>>().SaveAsync(new()));

        Assert.That(error.Message, Does.Contain("Id is null").And.Contain("not generated"));
        Assert.That(Commands.Names, Is.Empty);
    }

    [Test]
    public async Task An_immutable_entity_is_copied_to_take_its_id()
    {
        var (tickets, ticket) = (Create<ITickets>(), new Ticket(null, "Ada"));

        var saved = await tickets.SaveAsync(ticket);

        Assert.That(ticket.Code, Is.Null);
        Assert.That(await tickets.FindByIdAsync(saved.Code), Is.EqualTo(ticket with { Code = saved.Code }));
    }

    [Test]
    public async Task An_id_stored_as_hex_text_is_found_and_saving_it_leaves_one_document()
    {
        Store("coupon", $"{{ _id: '{Hex}', percent: 5 }}");
        var coupons = Create<ICoupons<string>>();

        var coupon = await coupons.FindByIdAsync(Hex);
        await coupons.SaveAsync(coupon with { Percent = coupon.Percent + 1 });

        Assert.That(Stored("coupon").Single(), Is.EqualTo(BsonDocument.Parse($"{{ _id: '{Hex}', percent: 6 }}")));
        Assert.That(await coupons.ExistsByIdAsync(Hex), Is.True);
        Assert.That(await coupons.FindAllByIdAsync([Hex]), Has.Count.EqualTo(1));
        Assert.That(await coupons.CountAsync(one => one.Id == Hex), Is.EqualTo(1));
    }

    [Test]
    public async Task SaveAll_keeps_each_stored_form_of_hex_ids()
    {
        var (real, absent) = (ObjectId.GenerateNewId(), ObjectId.GenerateNewId());
        Store("coupon", $"{{ _id: '{Hex}' }}", $"{{ _id: ObjectId('{real}') }}");

        await Create<ICoupons<string>>()
            .SaveAllAsync(new[] { Hex, $"{real}", $"{absent}" }.Select(id => new Coupon<string> { Id = id, Percent = 9 }));

        Assert.That(Stored("coupon").Select(coupon => coupon["_id"]), Is.EquivalentTo(new BsonValue[] { Hex, real, absent }));
        Assert.That(Stored("coupon").Select(coupon => coupon["percent"].AsInt32), Has.All.EqualTo(9));
    }

    [Test]
    public async Task An_id_stored_as_hex_text_cannot_be_inserted_again_and_is_deleted_by_every_route()
    {
        var (coupons, coupon) = (Create<ICoupons<string>>(), new Coupon<string> { Id = Hex });
        Func<Task>[] deletes =
        [
            () => coupons.DeleteByIdAsync(Hex), () => coupons.DeleteAllByIdAsync([Hex]),
            () => coupons.DeleteAsync(coupon), () => coupons.DeleteAllAsync([coupon]),
        ];
        foreach (var delete in deletes)
        {
            Store("coupon", $"{{ _id: '{Hex}' }}");
            Assert.ThrowsAsync<DuplicateKeyException>(() => coupons.InsertAsync(coupon));

            await delete();

            Assert.That(Stored("coupon"), Is.Empty);
        }
    }

    private async Task EveryMemberWorksWith<TId>(TId one, TId other, BsonType storedAs, Action<MongoRepositoriesBuilder> configure = null)
    {
        var coupons = Create<ICoupons<TId>>(configure);
        var coupon = await coupons.SaveAsync(new() { Id = one, Percent = 5 });
        Assert.That(Stored("coupon").Single()["_id"].BsonType, Is.EqualTo(storedAs));
        Assert.That((await coupons.ExistsByIdAsync(one), await coupons.ExistsByIdAsync(other)), Is.EqualTo((true, false)));

        var both = await coupons.SaveAllAsync([coupon with { Percent = 6 }, new() { Id = other }]);
        Assert.That(await coupons.FindByIdAsync(one), Is.EqualTo(new Coupon<TId> { Id = one, Percent = 6 }));
        Assert.That(await coupons.FindAllByIdAsync([other, one]), Is.EquivalentTo(both));
        Assert.ThrowsAsync<DuplicateKeyException>(() => coupons.InsertAsync(coupon));

        Assert.That(await coupons.DeleteByIdAsync(one), Is.True);
        Assert.That(await coupons.DeleteAllByIdAsync([one, other]), Is.EqualTo(1));
        await coupons.InsertAllAsync(both);
        await coupons.DeleteAsync(both[0]);
        Assert.That(await coupons.FindAllAsync(), Is.EqualTo(new[] { both[1] }));
    }

    [Document("coupon")]
    public sealed record Coupon<TId>
    {
        public TId Id { get; set; }

        public int Percent { get; set; }
    }

    public sealed record Ticket([Id] string Code, string Holder);

    public sealed record Seat(string Row, int Number);

    public readonly record struct Sku(int Value);
}
