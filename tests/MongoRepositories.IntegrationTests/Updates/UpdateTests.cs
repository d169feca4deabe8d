using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Updates;

public class UpdateTests(Way way) : AccountTest(way)
{
    private static readonly UpdateDefinition<Account> AddOne = Builders<Account>.Update.Inc(account => account.Balance, 1);

    [Test]
    public async Task An_update_by_id_is_one_command_that_stamps_and_returns_the_new_state()
    {
        var updated = await Accounts.UpdateByIdAsync("a", AddOne.Set(account => account.Contact.City, "Oslo"));

        Assert.That(Commands.Names, Is.EqualTo(["findAndModify"]));
        Assert.That(updated, Is.EqualTo(Stamped with { Balance = 11, Contact = new("Oslo", "1") }));
        Assert.That(Stored("account")[0].Contains("unknown"), Is.True);
        await Assert.ThatAsync(() => Accounts.SaveAsync(Before), Throws.TypeOf<OptimisticLockingException>());
    }

    [Test]
    public async Task A_declared_update_stamps_with_operators_and_with_stages()
    {
        Assert.That(await Accounts.CreditAllAsync(5), Is.EqualTo(1));
        Assert.That(Commands.Names, Is.EqualTo(["update"]));
        Assert.That(Accounts.FindById("a"), Is.EqualTo(Stamped with { Balance = 15 }));

        await Accounts.DoubleAllAsync();
        Assert.That(Accounts.FindById("a"), Is.EqualTo(Stamped with { Balance = 30, Version = 5 }));
    }

    [Test]
    public void Stages_that_make_the_document_anew_do_not_start_its_version_again()
    {
        Accounts.KeepTenants();
        Assert.That(Accounts.FindById("a"), Has.Property("Version").EqualTo(4).And.Property("Owner").Null);

        Accounts.Reset("Bo");
        Assert.That(Accounts.FindById("a"), Has.Property("Version").EqualTo(5).And.Property("Owner").EqualTo("Bo"));
    }

    [Test]
    public void An_update_that_sets_the_version_keeps_its_own()
    {
        Accounts.SetVersions();

        Assert.That(Accounts.FindById("a").Version, Is.EqualTo(40));
    }

    [Test]
    public async Task Stages_that_set_a_last_modified_member_keep_their_own()
    {
        var stages = Builders<Account>.Update.Pipeline(new[] { MongoDB.Bson.BsonDocument.Parse("{ $set: { editor: 'import' } }") });

        Assert.That(await Accounts.UpdateByIdAsync("a", stages), Is.EqualTo(Stamped with { Editor = "import" }));
    }

    [Test]
    public async Task Updates_at_the_same_time_lose_nothing()
    {
        await Task.WhenAll(Enumerable.Range(0, 12).Select(turn => Task.Run(() => (turn % 3) switch
        {
            0 => Accounts.UpdateByIdAsync("a", AddOne),
            1 => Accounts.PatchAsync("a", new { Owner = "Bo" }),
            _ => (Task)Accounts.CreditAllAsync(1),
        })));

        Assert.That(Accounts.FindById("a"), Is.EqualTo(Stamped with { Balance = 18, Owner = "Bo", Version = 15 }));
    }

    [Test]
    public async Task No_update_reaches_past_a_query_filter_or_inserts()
    {
        Assert.That(await Accounts.UpdateByIdAsync("b", AddOne), Is.Null);
        Assert.That(await Accounts.UpdateByIdAsync("missing", AddOne), Is.Null);
        Assert.That(await Accounts.PatchAsync("b", new { Owner = "Bo", Version = 7 }), Is.Null);
        await Accounts.CreditAllAsync(1);

        Assert.That(Stored("account").Skip(1).Single().Names, Is.EqualTo(["_id", "tenant"]));
    }

    [Test]
    public async Task A_hex_id_is_updated_in_whichever_form_it_is_stored()
    {
        string[] ids = ["000000000000000000000001", "000000000000000000000002"];
        Store("account", $"{{ _id: ObjectId('{ids[0]}'), tenant: 'mine' }}", $"{{ _id: '{ids[1]}', tenant: 'mine' }}");

        foreach (var id in ids)
        {
            Assert.That((await Accounts.UpdateByIdAsync(id, AddOne)).Version, Is.EqualTo(1));
            Assert.That((await Accounts.PatchAsync(id, new { Id = id, Owner = "Bo", Version = 1 })).Version, Is.EqualTo(2));
        }
    }

    [Test]
    public async Task An_update_without_operators_is_refused()
    {
        await Assert.ThatAsync(() => Accounts.UpdateByIdAsync("a", Builders<Account>.Update.Combine()), Throws.ArgumentException);
        await Assert.ThatAsync(() => Accounts.UpdateByIdAsync("a", "{ who: 'Bo' }"), Throws.ArgumentException);

        Assert.That(Commands.Names, Is.Empty);
    }
}
