using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Listeners;

public sealed class ListenerTests(Way way) : BothWaysTest(way)
{
    [Test]
    public async Task Listeners_of_the_class_come_before_those_of_its_bases_and_interfaces()
    {
        List<string> log = [];
        Listen(new Hooks<object> { AfterSave = _ => log.Add("object") });
        Listen(new Hooks<INamed> { AfterSave = _ => log.Add("interface") });
        Listen(new Hooks<Pet> { AfterSave = _ => log.Add("pet 1") });
        Listen(new Hooks<Pet> { AfterSave = _ => log.Add("pet 2") });
        Listen(new Hooks<Dog> { AfterSave = _ => log.Add("dog") });
        Listen(new Hooks<Label> { AfterSave = _ => log.Add("unrelated") });

        await Save(Repository<Pet, string>(), new Dog());

        Assert.That(log, Is.EqualTo(new[] { "dog", "pet 1", "pet 2", "interface", "object" }));
    }

    [TestCase(typeof(Recorder<>))]
    [TestCase(typeof(NamedRecorder<>))]
    public async Task An_open_generic_listener_is_called_once_and_each_closed_one_too(Type open)
    {
        List<string> log = [];
        Services.AddSingleton(log).AddTransient(typeof(IEntityListener<>), open);
        Listen(new Hooks<Dog> { AfterSave = _ => log.Add("dog") });
        Listen(new Hooks<Pet> { AfterSave = _ => log.Add("pet") });

        await Save(Repository<Pet, string>(), new Dog());

        Assert.That(log, Is.EqualTo(new[] { "BeforeConvert", "BeforeSave", "AfterSave", "dog", "pet" }));
    }

    [Test]
    public async Task A_listener_of_a_subclass_hears_of_its_entities_in_a_repository_of_the_base()
    {
        List<string> log = [];
        Services.AddSingleton<IEntityListener<Dog>>(new Recorder<Dog>(log));
        var pets = Repository<Pet, string>();
        await SaveAll(pets, new Pet { Id = "1" }, new Dog { Id = "2" }, new Dog { Id = "3" });
        log.Clear();

        var found = await FindAll(pets);
        await Delete(pets, found[2]);
        await DeleteAll(pets, found[0], found[1]);

        Assert.That(
            string.Join(' ', log),
            Is.EqualTo("AfterLoad AfterLoad AfterConvert AfterConvert BeforeDelete AfterDelete(1) BeforeDelete AfterDelete(1)"));
        AssertStored("pets");
    }

    [Test]
    public async Task Listeners_can_replace_entities_and_change_documents_both_ways()
    {
        Listen(new Hooks<Label>
        {
            BeforeConvert = label => label with { Id = 7, Text = label.Text + " converted" },
            BeforeSave = document => document["text"] = $"{document["text"]} saved",
            AfterLoad = document => document["text"] = $"{document["text"]} loaded",
            AfterConvert = label => label with { Text = label.Text + " read" },
        });
        var labels = Repository<Label, int>();

        var saved = await Save(labels, new Label(1, "a"));

        Assert.That(saved, Is.EqualTo(new Label(7, "a converted", 1)));
        Assert.That(await Find(labels, 7), Is.EqualTo(new Label(7, "a converted saved loaded read", 1)));
    }

    [TestCase("_id")]
    [TestCase("v")]
    public void A_listener_that_changes_the_id_or_the_version_of_the_document_stops_the_write(string element)
    {
        Listen(new Hooks<Label> { BeforeSave = document => document[element] = 99 });

        var error = Assert.ThrowsAsync<InvalidOperationException>(() => Insert(Repository<Label, int>(), new Label(1, "a")));

        Assert.That(error.Message, Does.Contain($"'{element}'").And.Contain("BeforeConvertAsync"));
        AssertStored("label");
    }

    [Test]
    public async Task A_listeners_change_reaches_a_document_whose_hex_id_is_text()
    {
        var id = new string('a', 24);
        Store("pets", $"{{ _id: '{id}' }}");
        Listen(new Hooks<Pet> { BeforeSave = document => document["seen"] = true });

        await Save(Repository<Pet, string>(), new Pet { Id = id });

        AssertStored("pets", $"{{ _id: '{id}', seen: true }}");
    }

    [Test]
    public void A_listener_that_returns_null_is_an_error()
    {
        Listen(new Hooks<Pet> { BeforeConvert = _ => null });

        var error = Assert.ThrowsAsync<InvalidOperationException>(() => Save(Repository<Pet, string>(), new Pet()));

        Assert.That(error.Message, Does.Contain("Pet").And.Contain("Return the entity"));
    }

    [Test]
    public void A_listener_that_throws_before_a_write_prevents_all_of_it()
    {
        Store("pets", "{ _id: '1' }");
        Listen(new Hooks<Dog> { BeforeSave = _ => throw new FormatException(), BeforeDelete = _ => throw new FormatException() });
        var (pets, pet) = (Repository<Pet, string>(), new Pet());

        Assert.ThrowsAsync<FormatException>(() => SaveAll(pets, pet, new Dog()));
        Assert.ThrowsAsync<FormatException>(() => Delete(pets, new Dog { Id = "1" }));

        Assert.That(pet.Id, Is.Null);
        AssertStored("pets", "{ _id: '1' }");
    }

    [Test]
    public void A_listener_that_throws_after_a_write_does_not_silence_the_rest_of_the_batch()
    {
        Listen(new Hooks<Pet> { AfterSave = pet => throw new FormatException(pet.Id) });

        var error = Assert.ThrowsAsync<FormatException>(
            () => SaveAll(Repository<Pet, string>(), new Pet { Id = "1" }, new Pet { Id = "2" }));

        Assert.That(error.Message, Is.EqualTo("1"));
        Assert.That(((AggregateException)error.Data["FurtherFailures"]).InnerExceptions.Single().Message, Is.EqualTo("2"));
        AssertStored("pets", "{ _id: '1' }", "{ _id: '2' }");
    }

    [Test]
    public void A_delete_does_not_return_an_entity_that_stopped_matching_and_stayed()
    {
        Store("pets", "{ _id: '1', name: 'Rex' }", "{ _id: '2', name: 'Rex' }");
        var raw = Database.GetCollection<BsonDocument>("pets");
        Listen(new Hooks<Pet> { BeforeDelete = _ => raw.UpdateOne("{ _id: '2' }", "{ $set: { name: 'Max' } }") });

        var deleted = Factory().Create<IPets>().RemoveByName("Rex");

        Assert.That(deleted.Select(pet => pet.Id), Is.EqualTo(new[] { "1" }));
        AssertStored("pets", "{ _id: '2', name: 'Max' }");
    }

    private void Listen<T>(Hooks<T> hooks)
        where T : class => Services.AddSingleton<IEntityListener<T>>(hooks);
}
