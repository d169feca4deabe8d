using System.ComponentModel.DataAnnotations.Schema;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Sequences;

public class NumberingTests(Way way) : SequenceTest(way)
{
    public readonly record struct Code(long Value);
    public sealed record Serial(int Value);
    public sealed record Crate([Sequence] Code Id, [Sequence] Serial Serial);
    public sealed record Sale(int Id, [Sequence("papers")] int Number = 0, [Sequence("stubs")] int Stub = 0);
    public sealed record Refund(int Id, [Sequence("papers")] int Number = 0, [Sequence("desk.north.slips")] int Slip = 0);
    public sealed record Plain([property: DatabaseGenerated(DatabaseGeneratedOption.Identity)] int Id, [Field("no")] int Number);
    public sealed record Reply(int Id, [DocumentReference] Ticket Ticket);
    public sealed record Claim([Sequence] int Id = 0, [TenantId] string Tenant = null);

    public record Parcel(int Id);
    public sealed record InsuredParcel(int Id, [Sequence] int Policy = 0) : Parcel(Id);
    public sealed record Permit(int Id, [Sequence, Indexed(Unique = true)] int Number = 0);

    public interface IParcels : IMongoRepository<Parcel, int>;

    public abstract class Paper
    {
        [Sequence] public int? Id { get; set; }
    }

    public class Letter : Paper;

    public class Deed : Paper
    {
        [Sequence] public int Folio { get; init; }
    }

    public sealed class Tenant : ITenantProvider<string>
    {
        public string Name { get; set; }

        public string GetCurrentTenant() => Name;
    }

    [Test]
    public async Task Every_call_that_stores_a_new_entity_numbers_it()
    {
        var (tickets, bills, template) = (Tickets, Bills, Template);

        await StoreEveryWayAsync(tickets, _ => new Ticket());
        await StoreEveryWayAsync(bills, index => new Bill { Id = $"b{index:00}" });

        Assert.That(StoredValues("ticket", "_id").Select(id => id.AsInt32), Is.EqualTo(Enumerable.Range(1, 11)));
        Assert.That(StoredValues("bill", "number").Select(number => number.AsInt64), Is.EqualTo(Enumerable.Range(1, 11)));

        async Task StoreEveryWayAsync<T, TId>(IMongoRepository<T, TId> repository, Func<int, T> make)
            where T : class
        {
            await repository.SaveAsync(make(1));
            await repository.InsertAsync(make(2));
            await repository.ReplaceAsync(make(3));
            await repository.SaveAllAsync([make(4)]);
            await repository.InsertAllAsync([make(5)]);
            await template.SaveAsync(make(6));
            await template.InsertAsync(make(7));
            await template.ReplaceAsync(make(8));
            await template.SaveAllAsync([make(9)]);
            await template.InsertAllAsync([make(10)]);
            await template.BulkWriteAsync<T>([new InsertOneModel<T>(make(11))]);
        }
    }

    [Test]
    public async Task A_batch_takes_the_numbers_of_two_sequences_in_one_command_and_in_its_order()
    {
        var vouchers = Twin(Repository<Voucher, long>());
        Voucher[] given = [new(), new(Serial: 70), new(Serial: 0)];

        var saved = await vouchers.SaveAllAsync(given);

        Assert.That(Commands.Names, Is.EqualTo(["findAndModify", "insert"]));
        Assert.That(saved, Is.EqualTo<Voucher>([new(1, 1), new(2, 70), new(3, 2)]));
        Assert.That(given[0], Is.EqualTo(new Voucher()));
        AssertStored(Counters, "{ _id: 'voucher', last: { _id: NumberLong(3), serial: NumberLong(2) } }");
    }

    [Test]
    public async Task An_entity_that_has_its_numbers_costs_no_other_command()
    {
        var voucher = new Voucher(5, 6);

        Assert.That(await Save(Repository<Voucher, long>(), voucher), Is.SameAs(voucher));
        Assert.That(Commands.Names, Is.EqualTo(["update"]));
    }

    [Test]
    public async Task Entities_share_a_given_name()
    {
        var sale = await Template.InsertAsync(new Sale(1));
        Assert.That(Commands.Names, Is.EqualTo(["findAndModify", "insert"]));
        var refund = await Template.InsertAsync(new Refund(1));

        Assert.That((sale, refund), Is.EqualTo((new Sale(1, 1, 1), new Refund(1, 2, 1))));
        AssertStored(
            Counters,
            "{ _id: '', last: { papers: NumberLong(2), stubs: NumberLong(1) } }",
            "{ _id: 'desk.north', last: { slips: NumberLong(1) } }");
    }

    [Test]
    public async Task Typed_numbers_are_unwrapped_or_converted()
    {
        var unwrapping = Twin(Factory(mongo => mongo.UseSafeDefaults().UnwrapSingleValueTypes()).Template);
        var converting = Twin(Factory(mongo => mongo
            .AddConverter<Code, long>(code => code.Value, value => new(value))
            .AddConverter<Serial, int>(serial => serial.Value, value => new(value))).Template);
        var unset = (new SeatId[1])[0];

        var seat = await unwrapping.SaveAsync(new Seat(unset, unset));
        var again = await unwrapping.SaveAsync(new Seat(seat.Id, unset));
        await unwrapping.SaveAllAsync<Crate>([new(default, null), new(default, new(0))]);
        var crates = await converting.SaveAllAsync<Crate>([new(default, null), new(default, new(0))]);

        Assert.That((seat.Id.Value, seat.Row.Value, again.Row.Value), Is.EqualTo((1, 1, 1)));
        Assert.That(crates, Is.EqualTo<Crate>([new(new(3), new(3)), new(new(4), new(4))]));
        AssertStored("seat", "{ _id: 1, row: 1 }");
        AssertStored("crate", [.. Enumerable.Range(1, 4).Select(number => $"{{ _id: NumberLong({number}), serial: {number} }}")]);
    }

    [Test]
    public async Task Map_marks_members_and_the_default_name_has_the_stored_names()
    {
        var plain = Repository<Plain, int>(mongo => mongo.Strict().UseConventions(MappingConventions.Driver)
            .Map<Plain>(map => map.ToCollection("rows").Sequence(one => one.Id).Sequence(one => one.Number)));

        Assert.That(await Save(plain, new(0, 0)), Is.EqualTo(new Plain(1, 1)));
        AssertStored(Counters, "{ _id: 'rows', last: { _id: NumberLong(1), no: NumberLong(1) } }");
    }

    [Test]
    public async Task The_classes_of_a_collection_share_an_inherited_sequence()
    {
        var saved = await SaveAll(Repository<Paper, int?>(), new Letter(), new Deed { Id = 0 }, new Letter(), new Deed());

        Assert.That(saved.Select(paper => paper.Id), Is.EqualTo([1, 2, 3, 4]));
        Assert.That(saved.OfType<Deed>().Select(deed => deed.Folio), Is.EqualTo([1, 2]));
    }

    [Test]
    public async Task Each_chosen_collection_has_its_own_sequence()
    {
        var name = "north";
        var tickets = Repository<Ticket, int>(mongo => mongo.UseCollectionName<Ticket>(_ => name));

        await Save(tickets, new());
        name = "south";
        var other = await Save(tickets, new());
        var named = await Twin(Factory().Template.InCollection("north")).SaveAsync(new Ticket());

        Assert.That((other.Id, named.Id), Is.EqualTo((1, 2)));
    }

    [Test]
    public async Task Tenants_share_a_sequence_and_it_is_advanced_past_them_all()
    {
        var tenant = new Tenant { Name = "a" };
        Services.AddSingleton<ITenantProvider<string>>(tenant);
        Store("claim", "{ _id: 7, tenant: 'c' }");

        await Template.AdvanceSequenceAsync<Claim>(claim => claim.Id);
        var first = await Template.SaveAsync(new Claim());
        tenant.Name = "b";

        Assert.That((first, await Template.SaveAsync(new Claim())), Is.EqualTo((new Claim(8, "a"), new Claim(9, "b"))));
    }

    [Test]
    public async Task A_save_without_the_number_keeps_the_stored_one([Values] bool isSafe)
    {
        var bills = Twin(Repository<Bill, string>(isSafe ? mongo => mongo.UseSafeDefaults() : null));
        Store("bill", "{ _id: 'a', number: 41 }", "{ _id: 'b', number: 42 }", "{ _id: 'c', number: 43 }");

        var saved = await bills.SaveAsync(new() { Id = "a", Text = "new" });
        await bills.ReplaceAsync(new() { Id = "b" });
        await bills.SaveAllAsync([new() { Id = "c" }, new() { Id = "d" }, new() { Id = "d", Text = "again" }]);

        Assert.That(saved.Number, Is.EqualTo(41));
        Assert.That(StoredValues("bill", "number").Select(number => number.ToInt64()), Is.EqualTo([41, 42, 43, 1]));
        Assert.That(Stored("bill")[3]["text"].AsString, Is.EqualTo("again"));
    }

    [Test]
    public async Task Stored_and_new_ObjectIds_are_numbered_in_one_batch()
    {
        var known = await Bills.SaveAsync(new());

        var saved = await Bills.SaveAllAsync([new() { Id = ObjectId.GenerateNewId().ToString() }, known, new(), new() { Id = known.Id }]);

        Assert.That(saved.Select(bill => bill.Number), Is.EqualTo([2, 1, 3, 1]));
        Assert.That(StoredValues("bill", "number").Select(number => number.AsInt64), Is.EqualTo([1, 2, 3]));
    }

    [Test]
    public async Task An_object_that_is_in_a_batch_twice_is_stored_once()
    {
        var ticket = new Ticket();

        await Tickets.SaveAllAsync([ticket, new(), ticket]);

        Assert.That(ticket.Id, Is.EqualTo(1));
        AssertStored("ticket", "{ _id: 1 }", "{ _id: 2 }");
    }

    [Test]
    public async Task An_older_document_is_numbered_by_its_next_save_but_keeps_its_id()
    {
        Store("voucher", "{ _id: NumberLong(0) }", "{ _id: NumberLong(9), serial: 0 }");
        var vouchers = Twin(Repository<Voucher, long>());

        await vouchers.SaveAllAsync(await vouchers.FindAllAsync(Sort.By("Id")));

        AssertStored("voucher", "{ _id: NumberLong(0), serial: 1 }", "{ _id: NumberLong(9), serial: 2 }");
    }

    [Test]
    public async Task A_patch_can_change_a_number_but_not_clear_it()
    {
        var (bills, vouchers) = (Bills, Twin(Repository<Voucher, long>()));
        await bills.SaveAsync(new() { Id = "a" });
        await vouchers.SaveAsync(new());

        var patched = await bills.PatchAsync("a", new Bill { Text = "new" });
        var merged = await vouchers.PatchAsync(1, new MergePatch(JsonElement.Parse("""{ "serial": null }""")));

        Assert.That((patched.Number, patched.Text, merged.Serial), Is.EqualTo((1, "new", 1)));
        Assert.That((await bills.PatchAsync("a", new { Number = 8L })).Number, Is.EqualTo(8));
    }

    [Test]
    public async Task An_upsert_must_give_the_number()
    {
        var (template, update) = (Template, Builders<Bill>.Update.Set(bill => bill.Text, "new"));
        var byId = Builders<Bill>.Filter.Eq(bill => bill.Id, "a");
        Func<Task>[] refused =
        [
            () => template.UpsertAsync(byId, update),
            () => template.UpsertAsync(byId, update.SetOnInsert(bill => bill.Number, 0)),
            () => template.FindAndModifyAsync(byId, update, new() { Upsert = true }),
            () => template.BulkWriteAsync<Bill>([new UpdateManyModel<Bill>(byId, update) { IsUpsert = true }]),
            () => template.UpsertAsync(Builders<Ticket>.Filter.Empty, Builders<Ticket>.Update.Set(ticket => ticket.Text, "new")),
            () => template.UpsertAsync(Builders<Paper>.Filter.Eq(paper => paper.Id, 1), Builders<Paper>.Update.Set("_class", "Deed")),
        ];

        foreach (var upsert in refused)
        {
            Assert.That(() => upsert(), Throws.ArgumentException.With.Message.Contains("takes no number for [Sequence]"));
        }

        await template.UpsertAsync(byId, update.SetOnInsert(bill => bill.Number, 7));
        await template.UpsertAsync(Builders<Bill>.Filter.Eq(bill => bill.Number, 8), update);
        Assert.That(StoredValues("bill", "number").Select(number => number.AsInt64), Is.EqualTo([7, 8]));
    }

    [Test]
    public void A_reference_to_an_entity_without_its_id_is_refused() => Assert.That(
        () => Template.SaveAsync(new Reply(1, new())), Throws.TypeOf<MappingException>().With.Message.Contains("has no id yet"));

    [Test]
    public async Task An_int_that_runs_out_is_an_error()
    {
        await Template.AdvanceSequenceAsync<Ticket>(ticket => ticket.Id, int.MaxValue - 1);
        Ticket[] given = [new(), new()];

        var error = Assert.ThrowsAsync<InvalidOperationException>(() => Tickets.SaveAllAsync(given));

        Assert.That(error.Message, Does.Contain("'ticket._id' has reached 2147483648, which").And.Contain("Ticket.Id cannot hold"));
        Assert.That(given.Select(ticket => ticket.Id), Is.All.Zero);
        Assert.That(Stored("ticket"), Is.Empty);
    }

    [Test]
    public async Task A_sequence_that_is_behind_says_so_and_overwrites_nothing()
    {
        Store("ticket", "{ _id: 1, text: 'old' }", "{ _id: 30.0 }", "{ _id: 'text' }");
        var ticket = new Ticket();

        var error = Assert.ThrowsAsync<DuplicateKeyException>(() => Tickets.SaveAsync(ticket));

        Assert.That(error.Message, Does.Contain("sequence is behind").And.Contain("AdvanceSequenceAsync"));
        Assert.That((ticket.Id, Stored("ticket")[0]["text"].AsString), Is.EqualTo((0, "old")));
        Assert.That(await Template.AdvanceSequenceAsync<Ticket>(one => one.Id), Is.EqualTo(30));
        Assert.That((await Tickets.SaveAsync(ticket)).Id, Is.EqualTo(31));
    }

    [Test]
    public async Task Advancing_a_subclass_does_not_miss_the_collection_of_its_base_class()
    {
        var factory = Factory(mongo => mongo.AddRepository<IParcels>());
        var (parcels, template) = (Twin(factory.Create<IParcels>()), Twin(factory.Template));
        await parcels.SaveAsync(new InsuredParcel(1, Policy: 40));

        var error = Assert.ThrowsAsync<InvalidOperationException>(() => template.AdvanceSequenceAsync<InsuredParcel>(one => one.Policy));
        await template.InCollection("parcel").AdvanceSequenceAsync<InsuredParcel>(one => one.Policy);

        Assert.That(error.Message, Does.Contain("'parcel'").And.Contain("InCollection"));
        Assert.That(await parcels.SaveAsync(new InsuredParcel(2)), Is.EqualTo(new InsuredParcel(2, Policy: 41)));
    }

    [Test]
    public async Task A_unique_index_over_documents_without_numbers_says_how_to_number_them()
    {
        Store("permit", "{ _id: 1 }", "{ _id: 2 }");

        var error = Assert.ThrowsAsync<DuplicateKeyException>(() => Template.EnsureIndexesAsync<Permit>());
        var numbered = await Template.SaveAllAsync(await Template.FindAsync<Permit>(_ => true));
        await Template.EnsureIndexesAsync<Permit>();

        Assert.That(error.Message, Does.Contain("have no number, load and save them"));
        Assert.That(numbered.Select(permit => permit.Number), Is.EqualTo([1, 2]));
    }

    [Test]
    public async Task Advancing_never_lowers_a_sequence_and_sees_wrappers_in_their_earlier_form()
    {
        Store("crate", "{ _id: { value: 12 } }", "{ _id: 3 }");
        var template = Twin(Factory(mongo => mongo.UnwrapSingleValueTypes()).Template);

        Assert.That(await template.AdvanceSequenceAsync<Crate>(crate => crate.Id), Is.EqualTo(12));
        Assert.That(await template.AdvanceSequenceAsync<Crate>(crate => crate.Id, 100), Is.EqualTo(100));
        Assert.That(await template.AdvanceSequenceAsync<Crate>(crate => crate.Id, 50), Is.EqualTo(100));
        Assert.That(
            () => template.AdvanceSequenceAsync<Bill>(bill => bill.Text), Throws.ArgumentException.With.Message.Contains("no sequence"));
    }
}
