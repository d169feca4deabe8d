using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Updates;

public class PatchTests(Way way) : AccountTest(way)
{
    public sealed record Changes(string Owner = null, decimal? Balance = null, long? Version = null);

    [Test]
    public async Task A_patch_sets_what_is_not_null_in_one_command()
    {
        Assert.That(await Accounts.PatchAsync("a", new Changes(Balance: 0)), Is.EqualTo(Stamped with { Balance = 0 }));
        Assert.That(Commands.Names, Is.EqualTo(["findAndModify"]));
    }

    [Test]
    public async Task A_nested_DTO_is_merged_and_a_value_of_the_members_own_type_replaces()
    {
        var merged = await Accounts.PatchAsync("a", new { Contact = new { City = "Oslo" }, Limits = new { daily = 5 } });
        var replaced = await Accounts.PatchAsync("a", new { Contact = new Contact("Bern", null), Limits = new { weekly = 9 } });

        Assert.That((merged.Contact, replaced.Contact), Is.EqualTo((new Contact("Oslo", "1"), new Contact("Bern", null))));
        Assert.That(replaced.Limits, Is.EqualTo(new Dictionary<string, int> { ["daily"] = 5, ["weekly"] = 9 }));
    }

    [Test]
    public async Task A_dictionary_names_properties_in_any_case() => Assert.That(
        await Accounts.PatchAsync("a", new Dictionary<string, object> { ["owner"] = "$tenant", ["BALANCE"] = 3 }),
        Is.EqualTo(Stamped with { Owner = "$tenant", Balance = 3 }));

    [Test]
    public async Task A_version_in_the_changes_is_a_check()
    {
        Assert.That((await Accounts.PatchAsync("a", new Changes("Bo", Version: 3))).Version, Is.EqualTo(4));
        await Assert.ThatAsync(() => Accounts.PatchAsync("a", new Changes("Cy", Version: 3)), Throws.TypeOf<OptimisticLockingException>());
        await Assert.ThatAsync(() => Accounts.PatchAsync("a", new Changes(Version: 3)), Throws.TypeOf<OptimisticLockingException>());
        Assert.That(await Accounts.PatchAsync("missing", new Changes("Cy", Version: 3)), Is.Null);
        Assert.That(Accounts.FindById("a").Owner, Is.EqualTo("Bo"));
    }

    [Test]
    public async Task Of_two_editors_of_a_document_without_a_version_the_second_fails()
    {
        Store("account", "{ _id: 'old', tenant: 'mine' }");
        var changes = new Changes("Bo", Version: Accounts.FindById("old").Version);

        Assert.That((await Accounts.PatchAsync("old", changes)).Version, Is.EqualTo(1));
        await Assert.ThatAsync(() => Accounts.PatchAsync("old", changes), Throws.TypeOf<OptimisticLockingException>());
    }

    [Test]
    public async Task Audit_members_in_the_changes_do_not_replace_the_stamps() => Assert.That(
        await Accounts.PatchAsync("a", Before with { Owner = "Bo", Created = default }), Is.EqualTo(Stamped with { Owner = "Bo" }));

    [Test]
    public async Task A_patch_with_nothing_to_set_writes_nothing()
    {
        Assert.That(await Accounts.PatchAsync("a", new Changes()), Is.EqualTo(Before));
        Assert.That(Commands.Names, Is.EqualTo(["find"]));
    }

    [Test]
    public async Task Wrong_changes_are_refused_before_anything_is_sent()
    {
        object[] unknown =
            [new { Ownr = "Bo" }, Keyed("$inc"), Keyed("Contact.City"), new { Limits = Keyed("a.b") }, new { Limits = Keyed("$[]") }];
        object[] unfit = [new { Balance = "1" }, new { Owner = Keyed("$ne") }, new { Id = "b" }, 5, Builders<Account>.Update.Unset("who")];

        foreach (var changes in unknown)
        {
            await Assert.ThatAsync(() => Accounts.PatchAsync("a", changes), Throws.TypeOf<UnknownPropertyException>());
        }

        foreach (var changes in unfit)
        {
            await Assert.ThatAsync(() => Accounts.PatchAsync("a", changes), Throws.ArgumentException, changes.ToString());
        }

        Assert.That(Commands.Names, Is.Empty);

        static Dictionary<string, object> Keyed(string key) => new() { [key] = 1 };
    }
}
