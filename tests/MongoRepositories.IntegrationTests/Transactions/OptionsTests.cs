using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Transactions;

public class OptionsTests : DatabaseTest
{
    [Test]
    public async Task The_outer_options_are_sent_and_a_nested_call_keeps_them()
    {
        var factory = new MongoRepositoryFactory(Database);
        var (transactions, template) = (factory.Transactions, factory.Template);
        var outer = new TransactionOptions(
            ReadConcern.Snapshot, writeConcern: WriteConcern.WMajority, maxCommitTime: TimeSpan.FromSeconds(7));
        var inner = new TransactionOptions(ReadConcern.Local, writeConcern: WriteConcern.W1);
        await template.InsertAsync(new Receipt(1));
        Commands.Clear();

        await transactions.RunAsync(
            async token => { await transactions.RunAsync(nested => template.InsertAsync(new Receipt(2), nested), inner, token); }, outer);

        Assert.That(Commands.Only("insert")["readConcern"]["level"].AsString, Is.EqualTo("snapshot"));
        Assert.That(Commands.Only("commitTransaction")["writeConcern"]["w"], Is.EqualTo(new BsonString("majority")));
        Assert.That(Commands.Only("commitTransaction")["maxTimeMS"].ToInt32(), Is.EqualTo(7000));
        Assert.That(template.Count<Receipt>("{}"), Is.EqualTo(2));
    }

    public record Receipt(int Id);
}
