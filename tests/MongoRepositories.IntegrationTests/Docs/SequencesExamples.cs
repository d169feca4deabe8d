namespace MongoRepositories.IntegrationTests.Docs;

public class SequencesExamples : DatabaseTest
{
    public class Invoice
    {
        public string? Id { get; set; }
        [Sequence, Indexed(Unique = true)] public long Number { get; set; }
    }

    public record Receipt(string? Id, [Sequence("vouchers")] long Number = 0);
    public record CreditNote(string? Id, [Sequence("vouchers")] long Number = 0);

    [Test]
    public async Task Number_and_advance()
    {
        var factory = new MongoRepositoryFactory(Database);
        var (invoices, template) = (factory.Create<IMongoRepository<Invoice, string>>(), factory.Template);

        var first = await invoices.SaveAsync(new Invoice());                       // Number is 1
        var more = await invoices.SaveAllAsync([new Invoice(), new Invoice()]);    // 2 and 3

        await template.AdvanceSequenceAsync<Invoice>(invoice => invoice.Number);
        await template.AdvanceSequenceAsync<Invoice>(invoice => invoice.Number, atLeast: 9_999);    // The next is at least 10,000

        Assert.That((first.Number, more[0].Number, more[1].Number, invoices.Save(new()).Number), Is.EqualTo((1, 2, 3, 10_000)));
        Assert.That((template.Save(new Receipt(null)).Number, template.Save(new CreditNote(null)).Number), Is.EqualTo((1, 2)));
    }
}
