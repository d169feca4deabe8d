using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.AsLoaded;

public class RouteTests : AsLoadedTest
{
    public interface ITickets : IMongoRepository<Ticket, int>
    {
        List<Ticket> FindByJobArchivedFalse();

        List<Ticket> FindByJobStateNot(JobState state);

        List<Ticket> FindByPaidExists(bool exists);

        [Query("{ 'Paid': false }")]
        List<Ticket> StoredAsUnpaid();
    }

    public interface ILamps : IMongoRepository<Lamp, JobState>;

    private static UpdateDefinitionBuilder<Job> Update => Builders<Job>.Update;

    private IJobs Jobs => Factory().Create<IJobs>();

    [Test]
    public void A_delete_spares_a_value_in_another_form()
    {
        Store("job", "{ _id: 1, state: 1 }", "{ _id: 2, state: 'Running' }", "{ _id: 3, state: 'RUNNING' }", "{ _id: 4 }");

        Assert.That(Jobs.DeleteByStateNot(JobState.Running), Is.EqualTo(1));
        Assert.That(Jobs.FindAll().Select(job => job.Id), Is.EqualTo([1, 2, 3]));
    }

    [Test]
    public void An_example_and_a_builder_match_as_loaded_and_JSON_as_stored()
    {
        Store("job", "{ _id: 1, state: 1 }", "{ _id: 2, state: 'Running', tries: 0 }", "{ _id: 3, state: 1, tries: 5 }");
        var template = Factory().Template;

        Assert.That(Jobs.FindAll(Example.From(() => new Job { State = JobState.Running, Tries = 0 })), Has.Count.EqualTo(2));
        Assert.That(template.Count(Builders<Job>.Filter.Eq(job => job.Tries, 0)), Is.EqualTo(2));
        Assert.That(template.Count<Job>("{ tries: 0, state: 'Running' }"), Is.EqualTo(1));
    }

    [Test]
    public void Exists_and_declared_JSON_ask_what_is_stored()
    {
        Store("ticket", "{ _id: 1 }", "{ _id: 2, paid: false }");
        var tickets = Factory().Create<ITickets>();

        Assert.That(tickets.FindByPaidExists(false).Single().Id, Is.EqualTo(1));
        Assert.That(tickets.StoredAsUnpaid().Single().Id, Is.EqualTo(2));
    }

    [Test]
    public void A_condition_through_a_reference_goes_by_the_loaded_target()
    {
        Store("job", "{ _id: 1, state: 1 }", "{ _id: 2, archived: true }");
        Store("ticket", "{ _id: 1, job: 1 }", "{ _id: 2, job: 2 }", "{ _id: 3 }");
        var tickets = Factory().Create<ITickets>();

        Assert.That(tickets.FindByJobArchivedFalse().Select(ticket => ticket.Id), Is.EqualTo([1]));
        Assert.That(tickets.FindByJobStateNot(JobState.Running).Select(ticket => ticket.Id), Is.EqualTo([2, 3]));
    }

    [Test]
    public void A_query_filter_shows_and_saves_the_documents_that_load_as_its_value()
    {
        Store("job", "{ _id: 1 }", "{ _id: 2, active: false }", "{ _id: 3, state: 1 }");
        var jobs = Factory(mongo => mongo.AddQueryFilter<Job>(_ => job => job.Active && job.State == JobState.New)).Create<IJobs>();

        var job = jobs.FindAll().Single();
        job.Tries = 4;
        jobs.Save(job);

        Assert.That(Jobs.FindById(1).Tries, Is.EqualTo(4));
    }

    [Test]
    public void An_upsert_takes_the_values_of_its_filter_and_finds_them_in_any_form([Values] bool asPipeline)
    {
        var template = Factory(mongo => mongo.AddQueryFilter<Job>(_ => job => job.Stage == JobState.OnHold)).Template;
        var filter = Builders<Job>.Filter.Where(
            job => job.Id == 1 && job.State == JobState.Running && job.Ratio == 2.1f && job.Priority == 2);
        BsonDocument[] stages = [BsonDocument.Parse("{ $set: { tries: 7 } }")];
        var update = asPipeline ? Update.Pipeline(stages) : Update.Set(job => job.Tries, 7);

        template.Upsert(filter, update);
        var expected = BsonDocument.Parse("{ _id: 1, state: 'Running', ratio: 2.0999999046325684, priority: 2, stage: 2, tries: 7 }");
        Assert.That(Stored("job").Single(), Is.EquivalentTo(expected));

        Database.GetCollection<BsonDocument>("job").ReplaceOne("{}", BsonDocument.Parse("{ state: 1, ratio: 2.1, stage: 'ONHOLD' }"));
        template.Upsert(filter, update);
        Assert.That(Jobs.FindAll().Single().Tries, Is.EqualTo(7));
    }

    [Test]
    public void The_positional_operator_and_Pull_reach_an_item_by_its_loaded_value()
    {
        Store("job", "{ _id: 1, past: [1, 'New', 'RUNNING'], lines: [{ qty: 3 }, { state: 2 }, { qty: 4, state: 0 }] }");
        var template = Factory().Template;

        template.UpdateFirst(Builders<Job>.Filter.Where(job => job.Lines.Any(line => line.Qty == 1)), Update.Set("lines.$.qty", 9));
        template.UpdateFirst(
            Builders<Job>.Filter.Empty,
            Update.Pull(job => job.Past, JobState.Running).PullFilter(job => job.Lines, line => line.State == JobState.Running));

        AssertStored("job", "{ _id: 1, past: ['New'], lines: [{ state: 2, qty: 9 }, { qty: 4, state: 0 }] }");
    }

    [Test]
    public void Each_route_by_id_finds_an_id_in_another_form()
    {
        Store("lamp", "{ _id: 1, watts: 1 }", "{ _id: 'ONHOLD', watts: 2 }", "{ _id: 'new', watts: 3 }");
        ILamps Fresh() => Factory().Create<ILamps>();

        Assert.That(Fresh().FindById(JobState.Running).Watts, Is.EqualTo(1));
        Assert.That(Fresh().ExistsById(JobState.OnHold));
        Assert.That(Fresh().FindAllById([JobState.Running, JobState.OnHold]), Has.Count.EqualTo(2));
        Fresh().Save(new Lamp(JobState.Running, 5));
        Factory().Template.Upsert<Lamp>(lamp => lamp.Id == JobState.OnHold, Builders<Lamp>.Update.Inc(lamp => lamp.Watts, 4));
        Fresh().DeleteById(JobState.New);
        AssertStored("lamp", "{ _id: 1, watts: 5 }", "{ _id: 'ONHOLD', watts: 6 }");

        Factory().Template.Upsert<Lamp>(lamp => lamp.Id == JobState.New, Builders<Lamp>.Update.Inc(lamp => lamp.Watts, 4));
        Assert.That(Fresh().FindById(JobState.New).Watts, Is.EqualTo(4));
    }

    [Test]
    public void A_constructor_that_checks_or_replaces_its_arguments_still_gives_the_default()
    {
        Store("account", "{ _id: 1, name: 'a' }", "{ _id: 2, name: 'b', plan: 'paid' }");

        Assert.That(Factory().Template.AsQueryable<Account>().Single(account => account.Plan == "free").Id, Is.EqualTo(1));
    }

    public sealed record Ticket(int Id, bool Paid, [property: DocumentReference] Job Job);

    public sealed record Lamp(JobState Id, int Watts);

    public sealed class Account(int id, string name, string plan)
    {
        public int Id { get; } = id;

        public string Name { get; } = name ?? throw new ArgumentNullException(nameof(name));

        public string Plan { get; } = plan ?? "free";
    }
}
